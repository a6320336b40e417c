import numpy as np

from reference.arrays import Gradient, Hessian, Objective, Vector
from reference.methods.inner_bfgs import inner_bfgs


def penalty(
    f: Objective, grad: Gradient, cons: Gradient, cons_jac: Hessian, x0: Vector, eps: float
) -> Vector:
    """Minimise f subject to cons(x) <= 0, to within eps, by the quadratic penalty method."""

    def value(x: Vector) -> float:
        return f(x) + t * float(np.sum(np.maximum(cons(x), 0) ** 2))

    def slope(x: Vector) -> Vector:
        return grad(x) + 2 * t * np.maximum(cons(x), 0) @ cons_jac(x)

    x, t = x0, 1.0
    while cons(x := inner_bfgs(value, slope, x, eps)).max() > eps:
        t *= 10
    return x
