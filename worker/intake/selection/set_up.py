"""Tells a file's set-up from its experiments."""

import ast
import re
from collections.abc import Collection, Sequence

from worker.intake.selection.statements import Statement, bound_name, called_name

_SETTINGS = frozenset(
    {"makedirs", "mkdir", "chdir", "touch", "setrecursionlimit", "set_int_max_str_digits"}
    | {"stack_size", "seed", "set_printoptions", "setcontext", "setlocale", "seterrcall"}
    | {"basicConfig", "dictConfig", "disable", "captureWarnings", "addLevelName"}
)
_STRICTNESS = frozenset({"seterr", "filterwarnings", "simplefilter"})
_SHARED_STATE = re.compile(r"(?:\w+\.)?(?:getcontext\(\)\.\w+|environ\[.*)|builtins\.\w+")
_WRITERS = frozenset(
    {"dump", "save", "savetxt", "savez", "tofile", "write", "writelines", "write_text", "writerows"}
)
READERS = frozenset(
    {"load", "loadtxt", "genfromtxt", "fromfile", "read", "readline", "readlines", "read_text"}
    | {"reader", "DictReader"}
)
_LOOPS = (ast.For, ast.While, ast.comprehension)
_MAX_RECURSION_LIMIT = 10**9


class SetUp:
    """Set-up changes the process and computes nothing: it may use constants, but no results."""

    def __init__(
        self, statements: Sequence[Statement], libraries: Collection[str], unsafe: Collection[str]
    ) -> None:
        """`unsafe` are imported names that set-up must not touch, such as a forbidden solver's."""
        self._libraries, self._restless = libraries, set(unsafe)
        definitions = [e for e in statements if isinstance(e.node, ast.FunctionDef | ast.ClassDef)]
        self._defined = {name for each in definitions for name in each.binds}
        self._busy: set[str] = set()
        self._own: set[str] = set()
        self._settings = set(_SETTINGS | _STRICTNESS)
        self.calm: set[int] = set()
        self.settings: list[int] = []
        self.writes_files: list[int] = []
        last_run = max((i for i, each in enumerate(statements) if each.experiment), default=None)
        for index, each in enumerate(statements):
            if not self._is_calm(each):
                self._restless |= each.binds | each.changes
                continue
            self.calm.add(index)
            self._restless -= set() if each.imports else each.binds
            # The method has already run without it, so it is meant for what follows.
            late = last_run is not None and index > last_run and each.calls & _STRICTNESS
            if self._sets_up([each.node]) and not late:
                self.settings.append(index)
            elif each.calls & _WRITERS:
                self.writes_files.append(index)

    def _is_calm(self, each: Statement) -> bool:
        node = each.node
        if isinstance(node, ast.Import | ast.ImportFrom):
            self._busy |= {name for name in each.binds if name not in self._libraries}
            self._settings |= {bound_name(a) for a in node.names if a.name in self._settings}
            return True
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            reads = each.reads_later - {node.name}
            below = (reads & self._defined) - self._own
            calm = not (below or reads & self._restless or reads & self._busy or "input" in reads)
            if calm and isinstance(node, ast.FunctionDef) and self._sets_up(node.body):
                self._settings.add(node.name)
            elif not calm or _loops(node):
                self._busy.add(node.name)
            self._own.add(node.name)
            return True
        roots = {
            part.func.value.id
            for part in ast.walk(node)
            if isinstance(part, ast.Call)
            and isinstance(part.func, ast.Attribute)
            and isinstance(part.func.value, ast.Name)
        }
        works = (each.calls | roots) & self._busy or (each.calls & self._own and _loops(node))
        return not (each.experiment or works or each.reads & self._restless)

    def _sets_up(self, block: Sequence[ast.stmt]) -> bool:
        found, pending = False, list(block)
        while pending:
            match node := pending.pop():
                case ast.Expr(ast.Call() as call) | ast.Assign(_, ast.Call() as call) if (
                    called_name(call) in self._settings
                ):
                    found = True
                case ast.Assign([target]) if _SHARED_STATE.fullmatch(ast.unparse(target)):
                    found = True
                case ast.If() | ast.For():
                    pending += node.body + node.orelse
                case ast.Try(body, handlers, orelse, last):
                    pending += body + orelse + last + [n for each in handlers for n in each.body]
                case ast.Expr(ast.Call(ast.Name("print")) | ast.Constant()) | ast.Pass():
                    pass
                case ast.Assign([ast.Name()]) | ast.Import() | ast.ImportFrom() | ast.Return():
                    pass
                case _:
                    return False
        return found


def _loops(node: ast.AST) -> bool:
    return any(isinstance(part, _LOOPS) for part in ast.walk(node))


def recursion_limit(tree: ast.Module) -> int:
    """The highest that the file sets anywhere: `main()` may set it, and is left out."""
    calls = (node for node in ast.walk(tree) if isinstance(node, ast.Call) and node.args)
    limits = (_number(call.args[0]) for call in calls if called_name(call) == "setrecursionlimit")
    return int(min(max(limits, default=0), _MAX_RECURSION_LIMIT))


def _number(node: ast.expr) -> float:
    match node:
        case ast.Constant(int(value) | float(value)):
            return min(value, _MAX_RECURSION_LIMIT)
        case ast.Call(ast.Name("int"), [inner]):
            return _number(inner)
        case ast.BinOp(base, ast.Pow(), power):
            return min(_number(base) ** min(_number(power), 30), _MAX_RECURSION_LIMIT)
    return 0
