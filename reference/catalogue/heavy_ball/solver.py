from math import sqrt

import numpy as np

from reference.arrays import Gradient, Vector


def heavy_ball(grad: Gradient, x0: Vector, eps: float, mu: float, L: float) -> Vector:
    """Return x with ||grad(x)|| <= eps, found by gradient steps with the best inertia."""
    alpha = 4 / (sqrt(L) + sqrt(mu)) ** 2
    beta = ((sqrt(L) - sqrt(mu)) / (sqrt(L) + sqrt(mu))) ** 2
    x = previous = x0
    while np.linalg.norm(g := grad(x)) > eps:
        x, previous = x - alpha * g + beta * (x - previous), x
    return x
