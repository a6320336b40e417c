"""Keeps the first Jacobian for ever.

Finding: wrong-method
"""

import numpy as np


def gauss_newton(residual, jac, x0, eps):
    x, j = x0, jac(x0)
    for _ in range(50):
        r = residual(x)
        if np.linalg.norm(j.T @ r) <= eps:
            break
        x = x - np.linalg.solve(j.T @ j, j.T @ r)
    return x
