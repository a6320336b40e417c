from reference.arrays import Gradient, Objective, Vector
from reference.methods.quasi_newton import quasi_newton, sr1_update


def sr1(f: Objective, grad: Gradient, x0: Vector, eps: float) -> Vector:
    """Return x with ||grad(x)|| <= eps, found by quasi-Newton steps with the SR1 update."""
    return quasi_newton(f, grad, x0, eps, sr1_update)
