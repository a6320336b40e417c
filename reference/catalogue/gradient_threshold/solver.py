import numpy as np

from reference.arrays import Gradient, Objective, Vector
from reference.methods.golden import golden_search


def gradient_threshold(
    f: Objective, grad: Gradient, x0: Vector, eps: float, low: float, high: float
) -> Vector:
    """Return x with ||grad(x)|| <= eps, moving first the coordinates with large derivatives."""
    x = x0
    while np.linalg.norm(g := grad(x)) > eps:
        sets = (np.abs(g) >= high, np.abs(g) > low, np.full(x.size, True))
        d = np.where(next(moving for moving in sets if moving.any()), -g, 0.0)
        x = x + _search(f, x, d) * d
    return x


def _search(f: Objective, x: Vector, d: Vector) -> float:
    return golden_search(lambda alpha: f(x + alpha * d), 0.0, 1.0, 1e-3)
