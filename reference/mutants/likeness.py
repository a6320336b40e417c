"""Guesses which of a function's variables hold the same sort of thing, and so get mixed up."""

import ast
from itertools import pairwise

from reference.mutants.reach import working_nodes

_KEEP_THE_SORT = ("abs", "array", "asarray", "float", "max", "min")


class Likeness:
    """Variables are alike when they are added, compared or assigned to each other, go into the
    same function, or come out of it."""

    def __init__(self, function: ast.AST) -> None:
        self._groups: dict[str, set[str]] = {}
        for node in working_nodes(function):
            match node:
                case ast.BinOp(left, ast.Add() | ast.Sub(), right):
                    self._pair(left, right)
                case ast.AugAssign(target, ast.Add() | ast.Sub(), value):
                    self._pair(target, value)
                case ast.NamedExpr(target, value):
                    self._pair(target, value)
                case ast.Assign(targets, value):
                    for each in targets:
                        self._pair(each, value)
                case ast.Compare(left, _, others):
                    for one, other in pairwise([left, *others]):
                        self._pair(one, other)
                case ast.Call(ast.Name(name), [argument]) if name not in _KEEP_THE_SORT:
                    self._join(f"into {name}", _sort(argument))

    def alike(self, name: str) -> set[str]:
        return self._groups.get(name, set()) - {name}

    def _pair(self, one: ast.expr, other: ast.expr) -> None:
        if isinstance(one, ast.Tuple) and isinstance(other, ast.Tuple):
            for pair in zip(one.elts, other.elts, strict=False):
                self._pair(*pair)
        else:
            self._join(_sort(one), _sort(other))

    def _join(self, one: str | None, other: str | None) -> None:
        if one and other:
            group = self._groups.get(one, {one}) | self._groups.get(other, {other})
            self._groups.update(dict.fromkeys(group, group))


def carrier(product: ast.BinOp) -> ast.expr:
    """The operand that is scaled. Formulas put the coefficient first, as in `alpha * g`."""
    if isinstance(product.op, ast.Mult) and not isinstance(product.right, ast.Constant):
        return product.right
    return product.left


def _sort(node: ast.expr) -> str | None:
    """A name for what the expression holds."""
    match node:
        case ast.Name(name) | ast.NamedExpr(ast.Name(name)):
            return name
        case ast.UnaryOp(ast.USub(), inner) | ast.Call(ast.Attribute(inner, "copy")):
            return _sort(inner)
        case ast.BinOp(left, ast.Add() | ast.Sub(), right):
            return _sort(left) or _sort(right)
        case ast.BinOp(op=ast.Mult() | ast.Div()):
            return _sort(carrier(node))
        case ast.BinOp(ast.Name() as matrix, ast.MatMult(), right):
            return f"{matrix.id} @ {_sort(right)}"
        case ast.Call(ast.Name(name) | ast.Attribute(attr=name), [first, *_]):
            return _sort(first) if name in _KEEP_THE_SORT else f"from {name}"
        case ast.Subscript(ast.Name(name)):
            return f"item of {name}"
    return None
