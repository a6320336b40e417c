import numpy as np

from reference.arrays import Jacobian, Residual, Vector


def levenberg_marquardt(residual: Residual, jac: Jacobian, x0: Vector, eps: float) -> Vector:
    """Return x with ||jac(x).T @ residual(x)|| <= eps, found by Levenberg-Marquardt steps."""
    x, r, jacobian, damping = x0, residual(x0), jac(x0), 1e-2
    while np.linalg.norm(g := jacobian.T @ r) > eps:
        p = np.linalg.solve(jacobian.T @ jacobian + damping * np.eye(x.size), -g)
        tried = residual(x + p)
        if tried @ tried < r @ r:
            x, r, jacobian, damping = x + p, tried, jac(x + p), damping / 3
        else:
            damping *= 4
    return x
