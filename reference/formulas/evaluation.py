"""A formula's value, gradient and Hessian.

Derivatives are carried through the tree by the chain rule. They are exact, and unlike symbolic ones
they cost time in proportion to the formula's length, whatever was entered.
"""

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from reference.arrays import Matrix, Vector
from reference.formulas.functions import FUNCTIONS, Elementary, power
from reference.formulas.parsing import Node, Operation, Variable, dimension

Values = Callable[[Sequence[float]], float]
_ARITHMETIC: dict[str, Callable[[float, float], float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
}
_UNDEFINED = (ValueError, ZeroDivisionError, OverflowError)


class Jet(NamedTuple):
    value: float
    gradient: Vector
    hessian: Matrix


class Formula:
    """With its parameters set. Outside its domain it gives NaN, and past the floats infinity."""

    def __init__(self, tree: Node, parameters: Mapping[str, float]) -> None:
        self._tree = _bound(tree, parameters)
        self._values = _compiled(self._tree)

    def value(self, x: Sequence[float]) -> float:
        try:
            return self._values(x)
        except _UNDEFINED as error:
            return math.inf if isinstance(error, OverflowError) else math.nan

    def jet(self, x: Vector) -> Jet:
        try:
            return _jet(self._tree, x.tolist(), np.eye(x.size), np.zeros((x.size, x.size)))
        except _UNDEFINED:
            return Jet(math.nan, np.full(x.size, np.nan), np.full((x.size, x.size), np.nan))


def _bound(node: Node, parameters: Mapping[str, float]) -> Node:
    """With each part that holds no variable worked out."""
    if isinstance(node, str):
        return float(parameters[node])
    if not isinstance(node, Operation):
        return node
    bound = Operation(node.name, tuple(_bound(each, parameters) for each in node.operands))
    try:
        return bound if dimension(bound) else _compiled(bound)(())
    except _UNDEFINED:
        return math.nan


def _compiled(node: Node) -> Values:
    if isinstance(node, Variable):
        return operator.itemgetter(node.index)
    if not isinstance(node, Operation):
        constant = float(node)
        return lambda x: constant
    first, *rest = map(_compiled, node.operands)
    if rest:
        combine, second = _ARITHMETIC[node.name], rest[0]
        return lambda x: combine(first(x), second(x))
    function = FUNCTIONS[node.name].value
    return lambda x: function(first(x))


def _jet(node: Node, x: Sequence[float], axes: Matrix, flat: Matrix) -> Jet:
    if isinstance(node, Variable):
        return Jet(x[node.index], axes[node.index], flat)
    if not isinstance(node, Operation):
        return Jet(float(node), flat[0], flat)
    u, *rest = (_jet(each, x, axes, flat) for each in node.operands)
    if not rest:
        return _chain(FUNCTIONS[node.name], u)
    v = rest[0]
    match node.name:
        case "+":
            return Jet(u.value + v.value, u.gradient + v.gradient, u.hessian + v.hessian)
        case "-":
            return Jet(u.value - v.value, u.gradient - v.gradient, u.hessian - v.hessian)
        case "*":
            return _product(u, v)
        case "/":
            return _product(u, _chain(power(-1), v))
    if isinstance(node.operands[1], float):
        return _chain(power(v.value), u)
    return _chain(FUNCTIONS["exp"], _product(v, _chain(FUNCTIONS["log"], u)))


def _product(u: Jet, v: Jet) -> Jet:
    mixed = u.gradient[:, None] * v.gradient
    return Jet(
        u.value * v.value,
        u.value * v.gradient + v.value * u.gradient,
        u.value * v.hessian + v.value * u.hessian + mixed + mixed.T,
    )


def _chain(function: Elementary, u: Jet) -> Jet:
    slope, bend = function.first(u.value), function.second(u.value)
    hessian = slope * u.hessian + bend * (u.gradient[:, None] * u.gradient)
    return Jet(function.value(u.value), slope * u.gradient, hessian)
