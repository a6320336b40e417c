import numpy as np

from reference.arrays import Gradient, Hessian, Objective, Vector
from reference.methods.inner_bfgs import inner_bfgs


def barrier(
    f: Objective, grad: Gradient, cons: Gradient, cons_jac: Hessian, x0: Vector, eps: float
) -> Vector:
    """Minimise f subject to cons(x) <= 0, to within eps, by the logarithmic barrier method."""

    def value(x: Vector) -> float:
        c = cons(x)
        return f(x) - float(np.log(-c).sum()) / t if c.max() < 0 else np.inf

    def slope(x: Vector) -> Vector:
        return grad(x) - (1 / cons(x)) @ cons_jac(x) / t

    t, m = 1.0, len(cons(x0))
    x = inner_bfgs(value, slope, x0, eps)
    while m / t > eps:
        t *= 10
        x = inner_bfgs(value, slope, x, eps)
    return x
