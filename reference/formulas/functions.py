"""The functions that a formula may call, each with its first two derivatives."""

import math
from typing import NamedTuple

from reference.arrays import Curve


class Elementary(NamedTuple):
    value: Curve
    first: Curve
    second: Curve


_LOG = Elementary(math.log, lambda t: 1 / t, lambda t: -1 / t**2)
FUNCTIONS = {
    "abs": Elementary(abs, lambda t: math.copysign(1.0, t) if t else 0.0, lambda t: 0.0),
    "atan": Elementary(math.atan, lambda t: 1 / (1 + t * t), lambda t: -2 * t / (1 + t * t) ** 2),
    "cos": Elementary(math.cos, lambda t: -math.sin(t), lambda t: -math.cos(t)),
    "cosh": Elementary(math.cosh, math.sinh, math.cosh),
    "exp": Elementary(math.exp, math.exp, math.exp),
    "ln": _LOG,
    "log": _LOG,
    "sin": Elementary(math.sin, math.cos, lambda t: -math.sin(t)),
    "sinh": Elementary(math.sinh, math.cosh, math.sinh),
    "sqrt": Elementary(math.sqrt, lambda t: 0.5 / math.sqrt(t), lambda t: -0.25 / t / math.sqrt(t)),
    "tan": Elementary(
        math.tan, lambda t: math.cos(t) ** -2, lambda t: 2 * math.tan(t) / math.cos(t) ** 2
    ),
    "tanh": Elementary(
        math.tanh, lambda t: 1 - math.tanh(t) ** 2, lambda t: 2 * (math.tanh(t) ** 3 - math.tanh(t))
    ),
}
CONSTANTS = {"pi": math.pi, "e": math.e}


def power(p: float) -> Elementary:
    """t^p. A zero factor is kept from meeting 0 to a negative power, as in (t^1)″ at 0."""

    def term(factor: float, exponent: float) -> Curve:
        return lambda t: factor * math.pow(t, exponent) if factor else 0.0

    return Elementary(term(1, p), term(p, p - 1), term(p * (p - 1), p - 2))
