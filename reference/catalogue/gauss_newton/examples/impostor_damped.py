"""Adds a multiple of the identity to the normal matrix.

Finding: wrong-method
"""

import numpy as np


def gauss_newton(residual, jac, x0, eps):
    x = x0
    for _ in range(50):
        r, j = residual(x), jac(x)
        if np.linalg.norm(j.T @ r) <= eps:
            break
        x = x - np.linalg.solve(j.T @ j + 0.5 * np.eye(len(x)), j.T @ r)
    return x
