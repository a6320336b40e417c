"""Raises the damping after a failure but never lowers it.

Finding: slow-convergence
"""

import numpy as np


def levenberg_marquardt(residual, jac, x0, eps):
    x, damping = x0, 2.0
    for _ in range(100):
        r, j = residual(x), jac(x)
        if np.linalg.norm(j.T @ r) <= eps:
            break
        p = np.linalg.solve(j.T @ j + damping * np.eye(len(x)), -j.T @ r)
        if np.linalg.norm(residual(x + p)) < np.linalg.norm(r):
            x = x + p
        else:
            damping *= 10
    return x
