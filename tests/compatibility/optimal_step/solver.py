import numpy as np

from reference.arrays import Gradient, Vector


def optimal_step(grad: Gradient, x0: Vector, eps: float, mu: float, L: float) -> Vector:
    """Return x with ||grad(x)|| <= eps, found by antigradient steps of 2/(mu + L)."""
    x = x0
    while np.linalg.norm(g := grad(x)) > eps:
        x = x - 2 / (mu + L) * g
    return x
