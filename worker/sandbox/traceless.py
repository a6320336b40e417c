"""Shows by reading a program that it can change nothing but its own variables.

Such a program is clean again once its module is dropped, so its cases need no process each. Every
list here is of what is allowed: what is not understood gets a process for each case.
"""

import ast
import builtins
import cmath
import itertools
import math
import warnings
from collections import deque
from collections.abc import Iterator

import numpy as np

from worker.intake.program import Program

# Not `empty`, which shows what earlier cases left in memory.
_NUMPY = """
    all allclose amax amin any append arange argmax argmin argsort around array array_equal asarray
    ascontiguousarray atleast_1d atleast_2d average block bool_ broadcast_to c_ clip column_stack
    concatenate copy count_nonzero cross cumprod cumsum delete diag diag_indices diagflat diagonal
    diff dot double e einsum errstate eye fill_diagonal finfo flatnonzero flip float32 float64
    floating full full_like hstack identity inf inner insert int32 int64 integer isclose isscalar
    ix_ kron linspace logspace longdouble matrix max mean median meshgrid min nan nan_to_num
    nanargmin nanmax nanmin ndim newaxis nonzero ones ones_like outer pi poly1d polyfit polyval
    prod ptp r_ ravel real repeat reshape roll roots round searchsorted set_printoptions seterr
    shape size sort split squeeze stack std sum take tile trace transpose tril triu unique var
    vdot vectorize vstack where zeros zeros_like
"""
_UFUNCS = " ".join(name for name, member in vars(np).items() if isinstance(member, np.ufunc))
# The generators are seeded anew for each case, and NumPy's and the warnings' settings put back.
_LIBRARIES = {
    "__future__": "",
    "cmath": " ".join(dir(cmath)),
    "collections": "deque",
    "collections.abc": "",
    "copy": "copy deepcopy",
    "functools": "cache lru_cache partial reduce",
    "itertools": " ".join(dir(itertools)),
    "math": " ".join(dir(math)),
    "numpy": _NUMPY + _UFUNCS,
    "numpy.linalg": " ".join(np.linalg.__all__),
    "numpy.random": """choice default_rng normal permutation rand randint randn random seed shuffle
        standard_normal uniform""",
    "numpy.typing": "",
    "random": "choice gauss normalvariate randint random randrange sample seed shuffle uniform",
    "sys": "float_info maxsize",
    "time": "monotonic perf_counter process_time time",
    "typing": "",
    "warnings": "filterwarnings simplefilter warn",
}
_MEMBERS = {f"{library}.{name}" for library, names in _LIBRARIES.items() for name in names.split()}
_STARRED = {"math": dir(math), "cmath": dir(cmath), "numpy": np.__all__}

_BUILT_IN = """
    abs all any bool callable complex dict divmod enumerate filter float format frozenset int
    isinstance iter len list map max min next object pow print range repr reversed round set slice
    sorted str sum tuple zip
"""
_ERRORS = {name for name in dir(builtins) if name.endswith(("Error", "Exception", "Warning"))}
# With those that `site` and the guest add.
_PROVIDED = {*dir(builtins), "exit", "quit", "display", "get_ipython"}
_REFUSED_NAMES = _PROVIDED - {*_BUILT_IN.split(), *_ERRORS, "StopIteration", "__name__"}

_VALUES = (int, float, complex, str, list, dict, set, deque, np.ndarray, np.random.Generator)
_REACHING_OUT = "base bit_generator ctypes data dump flags resize setfield setflags tofile"
_OTHER_ATTRIBUTES = "A A1 I eigenvalues eigenvectors eps epsilon outer tiny"
_ATTRIBUTES = {name for kind in _VALUES for name in dir(kind) if not name.startswith("_")}
_ATTRIBUTES = (_ATTRIBUTES - {*_REACHING_OUT.split()}) | {*_OTHER_ATTRIBUTES.split()}

_UNEVALUATED = ("annotation", "returns", "ctx")
_REFUSED_NODES = (ast.ClassDef, ast.MatchClass, ast.AsyncFunctionDef)
_CLEANING_UP = (ast.Try, ast.TryStar, ast.With)


def is_traceless(program: Program) -> bool:
    hints = program.hints
    if [*program.files] != [program.entry] or hints.folders or any(hints.imports.values()):
        return False
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(program.files[program.entry].removeprefix("\ufeff"))
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return False
    nodes = list(_evaluated(tree))
    imported = _imported(nodes)
    if imported is None or _cleans_up_later(nodes):
        return False
    return all(_is_harmless(node, imported) for node in nodes)


def _evaluated(tree: ast.AST) -> Iterator[ast.AST]:
    """A chain such as `np.linalg.norm` is one node."""
    pending = [tree]
    while pending:
        yield (node := pending.pop())
        if isinstance(node, ast.Attribute):
            if not isinstance(owner := _chain(node)[0], ast.Name):
                pending.append(owner)
            continue
        for name, field in ast.iter_fields(node):
            if name not in _UNEVALUATED:
                children = field if isinstance(field, list) else [field]
                pending += [each for each in children if isinstance(each, ast.AST)]


def _chain(node: ast.expr) -> tuple[ast.expr, list[str]]:
    attributes = []
    while isinstance(node, ast.Attribute):
        attributes.append(node.attr)
        node = node.value
    return node, attributes[::-1]


def _imported(nodes: list[ast.AST]) -> dict[str, set[str]] | None:
    """All that each name may stand for, in any scope. None if a library is not a known one."""
    pairs = []
    for node in nodes:
        if isinstance(node, ast.Import):
            for alias in node.names:
                if alias.name not in _LIBRARIES:
                    return None
                top = alias.name.partition(".")[0]
                pairs.append((alias.asname, alias.name) if alias.asname else (top, top))
        elif isinstance(node, ast.ImportFrom):
            module, starred = node.module or "", node.names[0].name == "*"
            if node.level or module not in (_STARRED if starred else _LIBRARIES):
                return None
            aliases = map(ast.alias, _STARRED[module]) if starred else node.names
            pairs += [(each.asname or each.name, f"{module}.{each.name}") for each in aliases]
    imported: dict[str, set[str]] = {}
    for name, meaning in pairs:
        imported.setdefault(name, set()).add(meaning)
    return imported


def _cleans_up_later(nodes: list[ast.AST]) -> bool:
    """A generator that is dropped halfway runs its `finally` after the case has ended."""
    generates = any(isinstance(node, (ast.Yield, ast.YieldFrom)) for node in nodes)
    return generates and any(isinstance(node, _CLEANING_UP) for node in nodes)


def _is_harmless(node: ast.AST, imported: dict[str, set[str]]) -> bool:
    if isinstance(node, ast.keyword):
        # Like `empty`, a ufunc's `where` leaves part of its result unset. `**` could hide one.
        return node.arg not in ("where", None)
    if not isinstance(node, (ast.Name, ast.Attribute)):
        return not isinstance(node, _REFUSED_NODES)
    owner, attributes = _chain(node)
    if attributes and not isinstance(node.ctx, ast.Load):
        return False
    if not isinstance(owner, ast.Name):
        return _ATTRIBUTES.issuperset(attributes)
    name = owner.id
    if name in _REFUSED_NAMES or (name.startswith("__") and name != "__name__"):
        return False
    if name in imported:
        # In another scope it may be a variable, but no member's name leads out of a plain value.
        return all(_is_member(meaning, attributes) for meaning in imported[name])
    return _ATTRIBUTES.issuperset(attributes)


def _is_member(path: str, attributes: list[str]) -> bool:
    """A module itself is none: under another name, nothing would show what is taken from it."""
    rest = deque(attributes)
    while path in _LIBRARIES and rest:
        path += f".{rest.popleft()}"
    return path in _MEMBERS and "._" not in path and _ATTRIBUTES.issuperset(rest)
