"""matplotlib's list of fonts, made once outside any jail and copied into each that plots."""

import json
import os
import shutil
import stat
import subprocess
import sys
import tempfile
from importlib import metadata
from pathlib import Path

from worker.sandbox.base import SandboxError


def copy_font_list(destination: Path) -> None:
    cache = _private_folder() / metadata.version("matplotlib")
    if not any(cache.glob("*.json")):
        _build(cache)
    destination.mkdir()
    for file in cache.glob("*.json"):
        shutil.copyfile(file, destination / file.name)


def _private_folder() -> Path:
    folder = Path(tempfile.gettempdir(), f"optgrade-fonts-{os.getuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if status.st_uid != os.getuid() or not stat.S_ISDIR(status.st_mode) or status.st_mode & 0o077:
        raise SandboxError(f"{folder} is not a private folder of this user. Remove it.")
    return folder


def _build(cache: Path) -> None:
    cache.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=cache.parent) as draft:
        built = subprocess.run(
            [sys.executable, "-P", "-c", "import matplotlib.font_manager"],
            env=os.environ | {"MPLCONFIGDIR": draft},
            capture_output=True,
            text=True,
        )
        if built.returncode:
            raise SandboxError(f"matplotlib could not list its fonts:\n{built.stderr}")
        for file in list(Path(draft).glob("*.json")):
            fonts = json.loads(file.read_text())
            # Only matplotlib's own fonts, which it lists by relative path, can be read in a jail.
            for kind in ("ttflist", "afmlist"):
                fonts[kind] = [font for font in fonts[kind] if not os.path.isabs(font["fname"])]
            file.write_text(json.dumps(fonts))
            file.replace(cache / file.name)
