"""Golden-section search, on its own and as the line search of other methods."""

import math

from reference.arrays import Curve

GOLDEN = (math.sqrt(5) - 1) / 2


def golden_search(f: Curve, a: float, b: float, length: float) -> float:
    """Shrink [a, b] around the minimiser of a unimodal f to `length`; return the midpoint."""
    left, right = b - GOLDEN * (b - a), a + GOLDEN * (b - a)
    f_left, f_right = f(left), f(right)
    while b - a > length:
        if f_left <= f_right:
            b, right, f_right = right, left, f_left
            left = b - GOLDEN * (b - a)
            f_left = f(left)
        else:
            a, left, f_left = left, right, f_right
            right = a + GOLDEN * (b - a)
            f_right = f(right)
    return (a + b) / 2
