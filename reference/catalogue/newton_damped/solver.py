import numpy as np

from reference.arrays import Gradient, Hessian, Objective, Vector

ARMIJO = 1e-4


def newton_damped(f: Objective, grad: Gradient, hess: Hessian, x0: Vector, eps: float) -> Vector:
    """Return x with ||grad(x)|| <= eps, found by Newton's method with a line search."""
    x, value = x0, f(x0)
    while np.linalg.norm(g := grad(x)) > eps:
        p = np.linalg.solve(hess(x), -g)
        alpha = 1.0
        while (lower := f(x + alpha * p)) > value + ARMIJO * alpha * (g @ p):
            alpha /= 2
        x, value = x + alpha * p, lower
    return x
