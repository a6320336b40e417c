import math

from reference.arrays import Gradient, Objective, Vector


def wolfe(f: Objective, grad: Gradient, x: Vector, d: Vector, c1: float, c2: float) -> float:
    """Return a step from x along d that meets the Wolfe conditions."""
    value, slope = f(x), float(grad(x) @ d)
    short, long, alpha = 0.0, math.inf, 1.0
    while True:
        if f(x + alpha * d) > value + c1 * alpha * slope:
            long = alpha
        elif (trial_slope := grad(x + alpha * d) @ d) < c2 * slope:
            short = alpha
        elif trial_slope > -c2 * slope:
            # Only the strong form needs this branch.
            long = alpha
        else:
            return alpha
        alpha = 2 * alpha if long == math.inf else (short + long) / 2
