import numpy as np

from reference.arrays import Gradient, Vector


def gradient_constant(grad: Gradient, x0: Vector, eps: float, L: float) -> Vector:
    """Return x with ||grad(x)|| <= eps, found by antigradient steps with one multiplier."""
    x = x0
    while np.linalg.norm(g := grad(x)) > eps:
        x = x - g / L
    return x
