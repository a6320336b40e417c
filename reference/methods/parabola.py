"""The vertex of the parabola through three points."""

import math


def vertex(x1: float, x2: float, x3: float, f1: float, f2: float, f3: float) -> float:
    """NaN when the points lie on a line."""
    left, right = (x2 - x1) * (f2 - f3), (x2 - x3) * (f2 - f1)
    if left == right:
        return math.nan
    return x2 - ((x2 - x1) * left - (x2 - x3) * right) / (2 * (left - right))
