"""Solves one linearised problem and stops.

Finding: inaccurate
"""

import numpy as np


def gauss_newton(residual, jac, x0, eps):
    x = x0
    for _ in range(1):
        r, j = residual(x), jac(x)
        if np.linalg.norm(j.T @ r) <= eps:
            break
        x = x - np.linalg.solve(j.T @ j, j.T @ r)
    return x
