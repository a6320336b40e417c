"""Adjusts the damping but moves after a failure too.

Finding: uphill-accepted
"""

import numpy as np


def levenberg_marquardt(residual, jac, x0, eps):
    x, damping = x0, 0.01
    for _ in range(50):
        r, j = residual(x), jac(x)
        if np.linalg.norm(j.T @ r) <= eps:
            break
        p = np.linalg.solve(j.T @ j + damping * np.eye(len(x)), -j.T @ r)
        if np.linalg.norm(residual(x + p)) < np.linalg.norm(r):
            damping /= 10
        else:
            damping *= 10
        x = x + p
    return x
