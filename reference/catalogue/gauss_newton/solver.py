import numpy as np

from reference.arrays import Jacobian, Residual, Vector


def gauss_newton(residual: Residual, jac: Jacobian, x0: Vector, eps: float) -> Vector:
    """Return x with ||jac(x).T @ residual(x)|| <= eps, found by the Gauss-Newton method."""
    x = x0
    while True:
        r, jacobian = residual(x), jac(x)
        if np.linalg.norm(jacobian.T @ r) <= eps:
            return x
        x = x - np.linalg.lstsq(jacobian, r, rcond=None)[0]
