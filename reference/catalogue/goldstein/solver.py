import math

from reference.arrays import Gradient, Objective, Vector


def goldstein(f: Objective, grad: Gradient, x: Vector, d: Vector, c1: float, c2: float) -> float:
    """Return a step from x along d at which f lies between Goldstein's two lines."""
    value, slope = f(x), float(grad(x) @ d)
    short, long, alpha = 0.0, math.inf, 1.0
    while True:
        trial = f(x + alpha * d)
        if trial > value + c1 * alpha * slope:
            long = alpha
        elif trial < value + c2 * alpha * slope:
            short = alpha
        else:
            return alpha
        alpha = 2 * alpha if long == math.inf else (short + long) / 2
