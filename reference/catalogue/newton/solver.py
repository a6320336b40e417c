import numpy as np

from reference.arrays import Gradient, Hessian, Objective, Vector


def newton(f: Objective, grad: Gradient, hess: Hessian, x0: Vector, eps: float) -> Vector:
    """Return x with ||grad(x)|| <= eps, found by Newton's method from x0."""
    x = x0
    while np.linalg.norm(g := grad(x)) > eps:
        x = x - np.linalg.solve(hess(x), g)
    return x
