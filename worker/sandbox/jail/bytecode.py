"""Caches the libraries' bytecode, which uv does not install and a jail cannot write."""

import os
import subprocess
import sys
from importlib.util import cache_from_source

from worker.sandbox.jail.paths import library_entries

# Importing these compiles nearly all that students use, at a fraction of `compileall`'s cost.
_MODULES = {
    "numpy": ("numpy.random", "numpy.polynomial"),
    "scipy": ("scipy.optimize", "scipy.stats"),
    "tqdm": ("tqdm.auto",),
}


def cache_bytecode(library: str) -> None:
    """A failure here costs only time, so it is ignored."""
    folder = library_entries().get(library)
    if folder is None or not os.access(folder, os.W_OK):
        return
    stem = folder.parent.joinpath(*_MODULES[library][-1].split("."))
    source = stem / "__init__.py" if stem.is_dir() else stem.with_suffix(".py")
    if not os.path.exists(cache_from_source(str(source))):
        code = f"import {', '.join(_MODULES[library])}"
        subprocess.run([sys.executable, "-I", "-c", code], capture_output=True)
