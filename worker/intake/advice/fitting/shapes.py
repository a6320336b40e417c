"""The shape of a value, or of what a function returns, as far as its text shows."""

import ast
import re
from enum import Enum, auto

from worker.intake.advice.fitting.lab import Routine, assignments, key, own_parts
from worker.intake.advice.fitting.meanings import COORDINATE, function_meaning
from worker.intake.selection.statements import called_name

_CONVERTERS = ("array", "asarray", "matrix", "mat", "asmatrix", "Matrix")
_MAX_HOPS = 3


class Shape(Enum):
    UNKNOWN = auto()
    NUMBER = auto()
    VECTOR = auto()
    COLUMN = auto()
    MATRIX = auto()
    TOGETHER = auto()
    """The value and the derivatives in one tuple."""


ARRAYS = (Shape.VECTOR, Shape.COLUMN)


def result(routine: Routine) -> ast.expr | None:
    returns = [each.value for each in own_parts(routine.node) if isinstance(each, ast.Return)]
    return _resolved(returns[-1], routine) if returns else None


def _resolved(value: ast.expr | None, routine: Routine | None) -> ast.expr | None:
    first = {n: v for n, v, _ in reversed([*assignments(routine.node.body)])} if routine else {}
    for _ in range(_MAX_HOPS):
        value = first.get(key(value) or "?") or value
    return value


def returned(routine: Routine | None) -> Shape:
    if not routine or not (value := result(routine)):
        return Shape.UNKNOWN
    shape = shape_of(value, routine)
    computed = isinstance(value, ast.BinOp | ast.UnaryOp) and _reads_numbers(routine)
    return Shape.NUMBER if shape is Shape.UNKNOWN and computed else shape


def shape_of(value: ast.expr | None, routine: Routine | None = None, hops: int = 6) -> Shape:
    def inner(part: ast.expr | None) -> Shape:
        return shape_of(part, routine, hops - 1) if hops else Shape.UNKNOWN

    match value := _resolved(value, routine):
        case ast.Constant(int() | float()):
            return Shape.NUMBER
        case ast.UnaryOp(_, operand):
            return inner(operand)
        case ast.BinOp(left, ast.Mult() | ast.Div(), right):
            arrays = {inner(left), inner(right)} - {Shape.NUMBER, Shape.UNKNOWN}
            return arrays.pop() if len(arrays) == 1 else Shape.UNKNOWN
        case ast.Attribute(row, "T"):
            is_row = re.match(r"[\w.]*(mat\w*\(\[[^[]|\(\[\[[^]]*\]\])", ast.unparse(row))
            return Shape.COLUMN if is_row else inner(row)
        case ast.Call(_, [first, *_]) if called_name(value) in _CONVERTERS:
            return inner(first)
        case ast.Call(_, [first, *rest]) if called_name(value) in ("reshape", "zeros", "empty"):
            sizes = first.elts if isinstance(first, ast.Tuple | ast.List) else [first, *rest]
            if len(sizes) == 1:
                return Shape.UNKNOWN if key(first).endswith(".shape") else Shape.VECTOR
            return Shape.COLUMN if ast.unparse(sizes[-1]) == "1" else Shape.MATRIX
        case ast.ListComp(item):
            return Shape.MATRIX if isinstance(item, ast.List | ast.ListComp) else Shape.VECTOR
        case ast.List(items) | ast.Tuple(items):
            rows = [each for each in items if isinstance(each, ast.List | ast.Tuple)]
            if items and rows == items:
                return Shape.COLUMN if all(len(e.elts) == 1 for e in rows) else Shape.MATRIX
            if len(items) in (2, 3) and inner(items[0]) in (Shape.NUMBER, Shape.UNKNOWN):
                names = [function_meaning(key(each)) for each in items[:2]]
                is_array = inner(items[1]) in (Shape.VECTOR, Shape.COLUMN)
                if is_array or (names[1] == "grad" and names[0] not in ("grad", "hess")):
                    return Shape.TOGETHER if key(items[0]) != "fx" or is_array else Shape.VECTOR
            return Shape.VECTOR
    return Shape.UNKNOWN


def _reads_numbers(routine: Routine) -> bool:
    """It takes coordinates, or takes its one point apart before it computes."""
    names = [name for name, default in routine.parameters.items() if default is None]
    if len(names) > 1:
        return all(COORDINATE.fullmatch(each.lower()) for each in names)
    apart = taken_apart(routine)
    reads = [n for n in routine.parts if isinstance(n, ast.Name) and n.id in names]
    return bool(reads) and all(each in apart for each in reads)


def taken_apart(routine: Routine) -> list[ast.expr]:
    """What it unpacks, or indexes with a number."""
    found = []
    for node in routine.parts:
        match node:
            case ast.Subscript(value, ast.Constant()) | ast.Assign([ast.Tuple()], value):
                found.append(value)
    return found


def is_list(value: ast.expr | None) -> bool:
    return isinstance(value, ast.List | ast.ListComp)


def is_numpy_matrix(value: ast.expr | None) -> bool:
    """Its `*` is the matrix product, so an array cannot stand in for it."""
    return bool(value and re.match(r"(np\.|numpy\.)?(as)?mat(rix)?\(", ast.unparse(value)))


def number(value: ast.expr | None) -> float | None:
    match value:
        case ast.Constant(float() | int() as found) if abs(found) < 1e300:
            return float(found)
        case ast.BinOp(ast.Constant(10), ast.Pow(), ast.UnaryOp(ast.USub(), ast.Constant(int(n)))):
            return 0.1 ** min(n, 300)
    return None
