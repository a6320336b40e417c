"""The single slips that a student could make in a piece of code."""

import ast
import copy
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from reference.mutants.likeness import carrier
from reference.mutants.reach import names_in, reachable
from reference.mutants.scopes import Scope, sites


class Kind(StrEnum):
    SIGN = "sign"
    COMPARISON = "comparison"
    CONSTANT = "constant"
    VARIABLE = "variable"
    DROPPED_LINE = "dropped-line"
    DROPPED_TERM = "dropped-term"


Code = ast.expr | ast.stmt


@dataclass(frozen=True)
class Slip:
    kind: Kind
    old: Code
    new: Code


_COMPARISONS: dict[type[ast.cmpop], tuple[type[ast.cmpop], ...]] = {
    ast.Lt: (ast.Gt, ast.LtE),
    ast.LtE: (ast.GtE, ast.Lt),
    ast.Gt: (ast.Lt, ast.GtE),
    ast.GtE: (ast.LtE, ast.Gt),
    ast.Eq: (ast.NotEq,),
    ast.NotEq: (ast.Eq,),
}
_PAIRS = (("min", "max"), ("argmin", "argmax"), ("minimum", "maximum"), ("any", "all"))
_OPPOSITES = dict(_PAIRS) | {second: first for first, second in _PAIRS}
# From these sizes on a number is a cap or a tolerance, and only its order of magnitude tells.
_CAP = 50
_TOLERANCE = 0.01


def slips_in(source: str, functions: Collection[str]) -> Iterator[Slip]:
    for definition in reachable(ast.parse(source), functions):
        for node, parent, scope in sites(definition):
            if isinstance(node, Code) and not _joins_sequences(node):
                made = {
                    Kind.SIGN: _signs(node),
                    Kind.COMPARISON: _comparisons(node),
                    Kind.CONSTANT: _constants(node, parent),
                    Kind.VARIABLE: _variables(node, parent, scope),
                    Kind.DROPPED_LINE: [ast.Pass()] if _droppable(node, scope) else [],
                    Kind.DROPPED_TERM: _remainders(node),
                }
                for kind, replacements in made.items():
                    yield from (Slip(kind, node, new) for new in replacements if _binds(new, node))


def _signs(node: Code) -> Iterator[Code]:
    match node:
        case ast.BinOp(op=ast.Add()) | ast.AugAssign(op=ast.Add()):
            yield _with(node, op=ast.Sub())
        case ast.BinOp(op=ast.Sub()) | ast.AugAssign(op=ast.Sub()):
            yield _with(node, op=ast.Add())
        case ast.UnaryOp(ast.USub(), inner):
            yield inner
        case ast.Call(ast.Name("abs") | ast.Attribute(attr="abs"), [inner]):
            yield inner


def _comparisons(node: Code) -> Iterator[Code]:
    match node:
        case ast.Compare(left, ops, others):
            # Whether a comparison is strict shows only where its sides can be equal.
            choices = 1 if any(map(_is_measured, [left, *others])) else 2
            for i, op in enumerate(ops):
                for other in _COMPARISONS.get(type(op), ())[:choices]:
                    yield _with(node, ops=[*ops[:i], other(), *ops[i + 1 :]])
        case ast.Call(ast.Name(name)) if name in _OPPOSITES:
            yield _with(node, func=ast.Name(_OPPOSITES[name], ast.Load()))
        case ast.Call(ast.Attribute(attr=name) as function) if name in _OPPOSITES:
            yield _with(node, func=_with(function, attr=_OPPOSITES[name]))


def _is_measured(node: ast.expr) -> bool:
    match node:
        case ast.Call(ast.Name("len")):
            return False
        case ast.Call() | ast.NamedExpr() | ast.Constant(float()) | ast.Name("eps" | "tol"):
            return True
    return isinstance(node, ast.BinOp) and (_is_measured(node.left) or _is_measured(node.right))


def _constants(node: Code, parent: ast.AST) -> Iterator[Code]:
    if not isinstance(node, ast.Constant) or not isinstance(node.value, int | float):
        return
    value = node.value
    others: list[float]
    if isinstance(parent, ast.While) or getattr(parent, "arg", None) == "axis":
        others = []
    elif isinstance(value, bool):
        others = [not value]
    elif isinstance(parent, ast.Subscript):
        others = [value - 1 if value else 1]
    elif value == 0:
        others = [value + 1]
    elif isinstance(value, int):
        others = [value // 10] if value >= _CAP else [value + 1, value - 1]
    else:
        factor = 100 if value < _TOLERANCE else 2
        others = [float(f"{each:.12g}") for each in (value * factor, value / factor)]
    # Nobody adds zero, or multiplies by it.
    operand = isinstance(parent, ast.BinOp | ast.AugAssign)
    yield from (ast.Constant(other) for other in others if other or not operand)


def _variables(node: Code, parent: ast.AST, scope: Scope) -> Iterator[Code]:
    if not isinstance(node, ast.Name) or node.id not in scope.bound:
        return
    others = scope.likeness.alike(node.id) & scope.bound
    if isinstance(node.ctx, ast.Store):
        others &= scope.own
    if isinstance(parent, ast.BinOp | ast.Compare | ast.Assign | ast.Tuple):
        # `a - a`, `a < a` and `a = a` would be seen at a glance.
        others -= {each.id for each in ast.iter_child_nodes(parent) if isinstance(each, ast.Name)}
    yield from (_with(node, id=other) for other in sorted(others))


def _droppable(node: Code, scope: Scope) -> bool:
    if not scope.function or scope.function == "__init__":
        return False
    match node:
        case ast.Assign() | ast.AugAssign() | ast.Expr() | ast.If(body=[_], orelse=[]):
            return names_in(node, ast.Store) <= scope.bound
    return isinstance(node, ast.Break | ast.Continue)


def _remainders(node: Code) -> Iterator[Code]:
    match node:
        case ast.BinOp(left, ast.Add(), right):
            yield from (left, right)
        case ast.BinOp(left, ast.Sub(), right):
            yield from (left, ast.UnaryOp(ast.USub(), right))
        case ast.BinOp(op=ast.Mult() | ast.Div() | ast.Pow()):
            yield carrier(node)
        case ast.BoolOp(values=values):
            for i in range(len(values)):
                rest = [*values[:i], *values[i + 1 :]]
                yield _with(node, values=rest) if len(rest) > 1 else rest[0]


def _joins_sequences(node: Code) -> bool:
    """`[0.0] * n` and `path + [x]` are no arithmetic."""
    sides = (node.left, node.right) if isinstance(node, ast.BinOp) else ()
    return any(isinstance(side, ast.List | ast.Tuple | ast.ListComp) for side in sides)


def _binds(new: Code, old: Code) -> bool:
    """Whether an expression keeps the `:=` that later lines rely on."""
    return isinstance(old, ast.stmt | ast.Name) or (
        names_in(old, ast.Store) <= names_in(new, ast.Store)
    )


def _with(node: Code, **fields: Any) -> Code:
    changed = copy.copy(node)
    vars(changed).update(fields)
    return changed
