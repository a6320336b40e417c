"""Prints the path of the newest released CPython on the PATH, in pyenv or among uv's."""

import os
import re
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

# A free-threaded build or a pre-release would lack wheels.
IS_USUAL = """
import sys, sysconfig
sys.exit(sys.version_info.releaselevel != "final" or sysconfig.get_config_var("Py_GIL_DISABLED"))
"""


def candidates() -> Iterator[tuple[int, Path]]:
    """Each with its minor version."""
    pyenv = Path(os.environ.get("PYENV_ROOT") or Path.home() / ".pyenv")
    uv = Path(os.environ.get("UV_PYTHON_INSTALL_DIR") or Path.home() / ".local/share/uv/python")
    for folder in (
        *map(Path, os.get_exec_path()),
        *pyenv.glob("versions/*/bin"),
        *uv.glob("*/bin"),
    ):
        for path in folder.glob("python3.*"):
            if named := re.fullmatch(r"python3\.(\d+)", path.name):
                yield int(named[1]), path


def newest() -> Path:
    for _, path in sorted(candidates(), reverse=True):
        # pyenv leaves a shim on the PATH for each version, and those of inactive ones fail.
        with suppress(OSError, subprocess.CalledProcessError):
            subprocess.run([path, "-c", IS_USUAL], capture_output=True, check=True)
            return path
    return Path(sys.executable)


if __name__ == "__main__":
    print(newest())
