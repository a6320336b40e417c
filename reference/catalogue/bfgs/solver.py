from reference.arrays import Gradient, Objective, Vector
from reference.methods.quasi_newton import bfgs_update, quasi_newton


def bfgs(f: Objective, grad: Gradient, x0: Vector, eps: float) -> Vector:
    """Return x with ||grad(x)|| <= eps, found by quasi-Newton steps with the BFGS update."""
    return quasi_newton(f, grad, x0, eps, bfgs_update)
