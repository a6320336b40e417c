"""The peers' own environment, and running their commands in it."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

from benchmarks.workload import BENCH, ROOT

REQUIREMENTS = ("nbgrader==0.9.6", "otter-grader==7.0.0")
HOME = BENCH / "peers"
CHECKS = Path(__file__).with_name("peer_checks.py").read_text()


def install() -> None:
    stamp, wanted = HOME / ".installed", " ".join(REQUIREMENTS)
    if stamp.exists() and stamp.read_text() == wanted:
        return
    uv = shutil.which("uv") or str(ROOT / ".uv/bin/uv")
    create = [uv, "venv", "--quiet", "--allow-existing", "--python", sys.executable]
    subprocess.run([*create, str(HOME)], check=True)
    add = [uv, "pip", "install", "--quiet", "--compile-bytecode", "--python", str(HOME)]
    subprocess.run([*add, *REQUIREMENTS], check=True)
    stamp.write_text(wanted)


def timed(folder: Path, program: str, *arguments: str) -> float:
    """The command's wall time in seconds. Its home is `folder`, away from the user's settings."""
    path = f"{HOME / 'bin'}{os.pathsep}{os.environ['PATH']}"
    started = time.perf_counter()
    done = subprocess.run(
        [HOME / "bin" / program, *arguments],
        cwd=folder,
        env={"PATH": path, "HOME": str(folder), "LANG": "C.UTF-8"},
        capture_output=True,
        text=True,
    )
    if done.returncode:
        raise RuntimeError(f"{program} {' '.join(arguments)} failed:\n{done.stdout}{done.stderr}")
    return time.perf_counter() - started


def notebook(cells: list[tuple[str, dict[str, object]]]) -> dict[str, object]:
    """From each code cell's source and metadata."""
    empty: dict[str, object] = {"cell_type": "code", "execution_count": None, "outputs": []}
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return {
        "nbformat": 4,
        "nbformat_minor": 5,
        "metadata": {"kernelspec": kernel},
        "cells": [
            {**empty, "id": f"cell{n}", "source": source, "metadata": metadata}
            for n, (source, metadata) in enumerate(cells)
        ],
    }
