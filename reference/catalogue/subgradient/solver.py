import numpy as np

from reference.arrays import Gradient, Objective, Vector

# The best constant is about the distance to the minimiser.
FIRST_LENGTH = 0.5


def subgradient(f: Objective, subgrad: Gradient, x0: Vector, steps: int) -> Vector:
    """Return the best point of `steps` subgradient steps."""
    x = best = x0
    least = f(x0)
    for k in range(1, steps + 1):
        g = subgrad(x)
        if not g.any():
            return x
        x = x - FIRST_LENGTH / np.sqrt(k) * g / np.linalg.norm(g)
        if (value := f(x)) < least:
            best, least = x, value
    return best
