import numpy as np

from reference.arrays import Gradient, Objective, Vector
from reference.methods.exact_step import exact_step


def nonlinear_cg(f: Objective, grad: Gradient, x0: Vector, eps: float) -> Vector:
    """Return x with ||grad(x)|| <= eps, found by exact steps along conjugate gradients."""
    x, g = x0, grad(x0)
    d = -g
    while np.linalg.norm(g) > eps:
        x = x + exact_step(f, x, d) * d
        old, g = g, grad(x)
        d = -g + max(float(g @ (g - old) / (old @ old)), 0.0) * d
    return x
