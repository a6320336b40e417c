import numpy as np

from reference.arrays import Gradient, Hessian, Objective, Vector


def newton_frozen(
    f: Objective, grad: Gradient, hess: Hessian, x0: Vector, eps: float, s: int
) -> Vector:
    """Return x with ||grad(x)|| <= eps, found by Newton steps with one Hessian for every s."""
    x, k = x0, 0
    while np.linalg.norm(g := grad(x)) > eps:
        if k % s == 0:
            inverse = np.linalg.inv(hess(x))
        x, k = x - inverse @ g, k + 1
    return x
