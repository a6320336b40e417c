from itertools import cycle

import numpy as np

from reference.arrays import Gradient, Objective, Vector
from reference.methods.golden import golden_search


def coordinate_descent(f: Objective, grad: Gradient, x0: Vector, eps: float) -> Vector:
    """Return x with ||grad(x)|| <= eps, found by changing one coordinate at a time."""
    x, axes = x0, cycle(np.eye(x0.size))
    while np.linalg.norm(g := grad(x)) > eps:
        d = -g * next(axes)
        x = x + _search(f, x, d) * d
    return x


def _search(f: Objective, x: Vector, d: Vector) -> float:
    return golden_search(lambda alpha: f(x + alpha * d), 0.0, 1.0, 1e-3)
