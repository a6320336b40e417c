import numpy as np

from reference.arrays import Gradient, Objective, Vector
from reference.methods.exact_step import exact_step


def steepest_descent(f: Objective, grad: Gradient, x0: Vector, eps: float) -> Vector:
    """Return x with ||grad(x)|| <= eps, found by exact steps along the antigradient."""
    x = x0
    while np.linalg.norm(g := grad(x)) > eps:
        x = x - exact_step(f, x, -g) * g
    return x
