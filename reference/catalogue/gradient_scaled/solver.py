import numpy as np

from reference.arrays import Gradient, Hessian, Objective, Vector
from reference.methods.golden import golden_search


def gradient_scaled(f: Objective, grad: Gradient, hess: Hessian, x0: Vector, eps: float) -> Vector:
    """Return x with ||grad(x)|| <= eps, scaling the gradient by the Hessian's diagonal."""
    x = x0
    while np.linalg.norm(g := grad(x)) > eps:
        d = -g / np.diag(hess(x))
        x = x + _search(f, x, d) * d
    return x


def _search(f: Objective, x: Vector, d: Vector) -> float:
    return golden_search(lambda alpha: f(x + alpha * d), 0.0, 3.0, 5e-3)
