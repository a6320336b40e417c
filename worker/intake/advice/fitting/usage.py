"""What a function does with each of its variables."""

import ast
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from enum import Enum, auto

from worker.intake.advice.fitting.lab import Function, Lab, Routine, key
from worker.intake.selection.statements import called_name

_AS_FORMULA = ("subs", "diff", "evalf", "lambdify", "sympify", "eval", "hessian")
_REPORTS = ("print", "display", "append", "plot", "scatter", "add_row")
_MAX_DEPTH = 2


class Use(Enum):
    CALLED = auto()
    SPREAD = auto()
    """It is called with the coordinates one by one."""
    ON_GRID = auto()
    """It is called with a whole array of points."""
    FORMULA = auto()
    """It is taken for an expression of SymPy, or for text."""
    MATRIX = auto()
    NUMBER = auto()
    INDEXED = auto()
    CHANGED = auto()
    COUNTER = auto()
    HISTORY = auto()
    LIMIT = auto()
    """A loop ends when something falls below it."""
    COUNT = auto()
    RANGE = auto()
    ARRAY = auto()
    """An array is made of it."""
    FACTOR = auto()
    """Another variable is multiplied by it in place."""
    SLOPE = auto()
    """It is a factor in a loop's test, as Armijo's constant is."""


Uses = defaultdict[str, set[Use]]


def direct_uses(function: Function, own: Collection[str] = ()) -> Uses:
    """`own` are the student's functions, whose names may be SymPy's too."""
    uses: Uses = defaultdict(set)
    parts = [part for each in function.body for part in ast.walk(each)]
    own = {*own, *(each.arg for each in function.args.args)}
    grids = {key(n.targets[0]) for n in parts if isinstance(n, ast.Assign) and _is_grid(n.value)}
    for node in parts:
        is_own = isinstance(node, ast.Call) and key(node.func) in own
        for part, use in _uses_by(node):
            uses[key(part)].update(() if is_own and use is Use.FORMULA else [use])
        if (scaled := scaling(node)) and not scaled[2]:
            uses[key(scaled[1])].add(Use.FACTOR)
        if isinstance(node, ast.Call):
            _note_call(node, function.name, grids, uses)
    for test in stopping_tests(parts):
        _note_limits(test, uses)
        for name in _factors(test):
            uses[name].update(() if Use.CHANGED in uses[name] else [Use.SLOPE])
    uses.pop("", None)
    return uses


def _note_call(call: ast.Call, caller: str, grids: set[str], uses: Uses) -> None:
    for argument in [*call.args, *(each.value for each in call.keywords)]:
        match argument:
            case ast.BinOp(depth, ast.Add(), ast.Constant(1)) if called_name(call) == caller:
                uses[key(depth)].add(Use.COUNTER)
    if len(call.args) == 1 and (_is_grid(call.args[0]) or key(call.args[0]) in grids - {""}):
        uses[key(call.func)].add(Use.ON_GRID)


def _is_grid(value: ast.expr) -> bool:
    if isinstance(value, ast.BinOp):
        return _is_grid(value.left) or _is_grid(value.right)
    return isinstance(value, ast.Call) and called_name(value) in ("linspace", "arange")


def stopping_tests(nodes: Iterable[ast.AST]) -> Iterator[ast.expr]:
    for node in nodes:
        match node:
            case ast.While(test) | ast.If(test, [*_, ast.Break() | ast.Return()]):
                yield test


def scaling(node: ast.AST) -> tuple[str, ast.expr, bool] | None:
    """For `t *= q` or `t = t / 2`: the variable, the factor, and whether it divides."""
    match node:
        case ast.AugAssign(target, ast.Mult() | ast.Div() as operator, factor):
            pass
        case ast.Assign([target], ast.BinOp(left, ast.Mult() | ast.Div() as operator, right)):
            swapped = key(right) == key(target) and isinstance(operator, ast.Mult)
            if not swapped and key(left) != key(target):
                return None
            factor = left if swapped else right
        case _:
            return None
    return (key(target), factor, isinstance(operator, ast.Div)) if key(target) else None


def _factors(node: ast.AST, inside: bool = False) -> Iterator[str]:
    """The variables that multiply something other than a constant, outside calls."""
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult):
        inside = _bare(node) is node or inside
    elif inside and key(node):
        yield key(node)
    elif not isinstance(node, ast.UnaryOp | ast.BinOp | ast.Compare | ast.BoolOp):
        return
    for each in ast.iter_child_nodes(node):
        yield from _factors(each, inside)


def only_reports(routines: Iterable[Routine], name: str) -> bool:
    """Whether the function's values are only printed, drawn or put in a history."""
    parts = [part for each in routines for part in each.parts]
    reports = (n for n in parts if isinstance(n, ast.Call) and called_name(n) in _REPORTS)
    reported = {part for each in reports for part in ast.walk(each)}
    return all(each in reported for each in parts if key(each) in (name, f"self.{name}"))


def member_uses(routines: Iterable[Routine], holders: Collection[str]) -> Uses:
    """By attribute, for an object that goes by any of the names in `holders`."""
    found: Uses = defaultdict(set)
    for node in (part for each in routines for part in each.parts):
        for part, use in [(node, None), *_uses_by(node)]:
            if isinstance(part, ast.Attribute) and key(part.value) in holders:
                found[part.attr].update(filter(None, [use]))
    return found


def _uses_by(node: ast.AST) -> list[tuple[ast.AST, Use]]:
    match node:
        case ast.Call(function, arguments):
            return _uses_by_call(function, arguments, called_name(node))
        case ast.BinOp(left, operator, right):
            matrix = [(left, Use.MATRIX)] * isinstance(operator, ast.MatMult)
            return [(left, Use.NUMBER), (right, Use.NUMBER), *matrix]
        case ast.Subscript(value) | ast.Assign([ast.Tuple()], value):
            return [(value, Use.INDEXED), (value, Use.NUMBER)]
        case ast.AugAssign(target, ast.Add(), ast.Constant(int())):
            return [(target, Use.COUNTER)]
        case ast.Assign([target], ast.BinOp(left, ast.Add(), ast.Constant(1))):
            return [(target, Use.COUNTER)] * (key(target) == key(left))
        case ast.For(target, ast.Call() as call) if called_name(call) in ("range", "xrange"):
            return [(target, Use.COUNTER)]
        case ast.Name(ctx=ast.Store()) | ast.Attribute(ctx=ast.Store()):
            return [(node, Use.CHANGED)]
    return []


def _uses_by_call(
    function: ast.expr, arguments: list[ast.expr], name: str
) -> list[tuple[ast.AST, Use]]:
    found: list[tuple[ast.AST, Use]] = [(function, Use.CALLED)]
    if len(arguments) > 1 or any(isinstance(each, ast.Starred) for each in arguments):
        found.append((function, Use.SPREAD))
    # `np.dot(A, p)` and `A.dot(p)` are both about `A`.
    owner = function.value if isinstance(function, ast.Attribute) else None
    subjects = [owner] if owner and key(owner) not in ("np", "numpy", "sp", "sym", "sympy") else []
    subjects = subjects or arguments[name == "lambdify" :][:1]
    use = {"append": Use.HISTORY, "dot": Use.MATRIX, "matmul": Use.MATRIX}.get(name)
    if name in ("array", "asarray"):
        found += [(each, Use.ARRAY) for each in arguments[:1]]
    is_member = name == "hessian" and subjects == [owner]
    if name in _AS_FORMULA and key(owner) not in ("np", "numpy", "self") and not is_member:
        use = Use.FORMULA
    found += [(each, use) for each in subjects if use]
    if name in ("range", "xrange", "trange"):
        found += [(each, Use.RANGE) for each in arguments]
        found += [(_bare(each), Use.COUNT) for each in arguments]
    return found


def _note_limits(test: ast.expr, uses: Uses) -> None:
    for node in ast.walk(test):
        if isinstance(node, ast.Compare) and isinstance(node.ops[0], _ORDERINGS):
            sides = key(_bare(node.left)), key(_bare(node.comparators[0]))
            for side, other in (sides, sides[::-1]):
                uses[side].add(Use.COUNT if Use.COUNTER in uses[other] else Use.LIMIT)


_ORDERINGS = (ast.Lt, ast.LtE, ast.Gt, ast.GtE)


def _bare(node: ast.expr) -> ast.expr:
    """`eps` for `2 * eps`."""
    match node:
        case ast.BinOp(inner, _, ast.Constant()) | ast.BinOp(ast.Constant(), _, inner):
            return _bare(inner)
    return node


class Usage:
    """Follows a variable into the helpers that it is passed to."""

    def __init__(self, lab: Lab) -> None:
        self._lab = lab
        self._known: dict[tuple[Routine, int], Uses] = {}

    def of(self, routine: Routine, depth: int = _MAX_DEPTH) -> Uses:
        if (routine, depth) not in self._known:
            own = [name for name in _AS_FORMULA if self._lab.definition(routine.file, name)]
            uses = self._known[routine, depth] = direct_uses(routine.node, own)
            for call in (each for each in routine.parts if depth and isinstance(each, ast.Call)):
                if helper := self.callee(routine, key(call.func)):
                    inner = self.of(helper, depth - 1)
                    for name, argument in passed(call, list(helper.parameters)).items():
                        uses[key(argument)] |= inner[name] - {Use.CHANGED, Use.COUNTER}
            uses.pop("", None)
        return self._known[routine, depth]

    def callee(self, caller: Routine, name: str) -> Routine | None:
        owner, _, attribute = name.partition(".")
        if (home := caller.owning_class) and owner in ("self", "cls", home.name):
            return self._lab.methods(caller.file, home).get(attribute)
        return self._lab.definition(caller.file, name) if owner in caller.free else None


def passed(call: ast.Call, parameters: list[str]) -> dict[str, ast.expr]:
    keywords = {each.arg: each.value for each in call.keywords if each.arg}
    return dict(zip(parameters, call.args, strict=False)) | keywords
