"""Loads the libraries that a program will import, once and at nobody's cost."""

import ast
import contextlib
import importlib
import sys
import warnings
from collections.abc import Iterator
from functools import cache
from itertools import takewhile

import numpy as np

from .display import PROGRESS_BARS
from .forbidden import is_forbidden
from .messages import Source

LIBRARIES = ("numpy", "scipy", "tqdm")
# OpenBLAS maps its buffers on first use at such a size, and aborts if a memory limit refuses them.
_BLAS_SIZE = 128


def preload(source: Source) -> None:
    load_numpy()
    texts = [text for _, text in source.files]
    if not source.traceless or any("random" in text for text in texts):
        load_generators()
    if source.traceless:
        return
    unloaded = [*source.forbidden_imports, *(f"tqdm.{name}" for name in PROGRESS_BARS)]
    for wanted in sorted({name for text in texts for name in _wanted(text)}):
        name = wanted.partition(".")[0] if is_forbidden(wanted, unloaded) else wanted
        # The case meets the same error again, where it can be reported with its line.
        with contextlib.suppress(Exception), warnings.catch_warnings(action="ignore"):
            importlib.import_module(name)
    if "scipy.linalg" in sys.modules:
        sys.modules["scipy.linalg"].lu_factor(np.eye(_BLAS_SIZE))


@cache
def load_numpy() -> None:
    """The part that is the same for every program."""
    matrix = np.eye(_BLAS_SIZE)
    np.linalg.solve(matrix @ matrix, matrix)


def load_generators() -> None:
    """A seventh of NumPy's loading time. Only what is loaded before a case is seeded for it."""
    importlib.import_module("numpy.random")


def _wanted(source: str) -> set[str]:
    try:
        with warnings.catch_warnings(action="ignore"):
            nodes = list(ast.walk(ast.parse(source.removeprefix("\ufeff"))))
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return set()
    names = {name for node in nodes for name in _imported(node)}
    if any(name.partition(".")[0] == "scipy" for name in names):
        # scipy loads a subpackage when it is first used as an attribute.
        aliases = {"scipy"} | {
            node.asname for node in nodes if isinstance(node, ast.alias) and node.name == "scipy"
        }
        for node in nodes:
            match node:
                case ast.Attribute(ast.Name(owner), attribute) if owner in aliases:
                    names.add(f"scipy.{attribute}")
    return {_public_part(name) for name in names if name.partition(".")[0] in LIBRARIES}


def _imported(node: ast.AST) -> Iterator[str]:
    match node:
        case ast.Import(aliases):
            yield from (alias.name for alias in aliases)
        case ast.ImportFrom(str(module), aliases, 0):
            yield module
            yield from (f"{module}.{alias.name}" for alias in aliases)
        case ast.Call(
            ast.Name("__import__" | "import_module") | ast.Attribute(_, "import_module"),
            [ast.Constant(str(module)), *_],
        ):
            yield module


def _public_part(name: str) -> str:
    """Private modules and tests are left out: some of them run a program when imported."""
    private = ("_", "test", "conftest")
    return ".".join(takewhile(lambda part: not part.startswith(private), name.split(".")))
