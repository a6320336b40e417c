from math import sqrt

import numpy as np

from reference.arrays import Gradient, Vector


def nesterov(grad: Gradient, x0: Vector, eps: float, mu: float, L: float) -> Vector:
    """Return x with ||grad(x)|| <= eps, found by gradient steps from the point ahead."""
    beta = (sqrt(L) - sqrt(mu)) / (sqrt(L) + sqrt(mu))
    x = y = x0
    while np.linalg.norm(g := grad(y)) > eps:
        x, previous = y - g / L, x
        y = x + beta * (x - previous)
    return y
