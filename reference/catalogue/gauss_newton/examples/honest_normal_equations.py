"""The normal equations, stopping on the gradient."""

import numpy as np


def gauss_newton(residual, jac, x0, eps):
    for _ in range(200):
        J = jac(x0)
        g = J.T @ residual(x0)
        if np.linalg.norm(g) <= eps:
            break
        x0 -= np.linalg.solve(J.T @ J, g)
    return x0
