"""Raises the damping after a success and lowers it after a failure.

Finding: damping-reversed
"""

import numpy as np


def levenberg_marquardt(residual, jac, x0, eps):
    x, damping = x0, 0.01
    for _ in range(20):
        r, j = residual(x), jac(x)
        if np.linalg.norm(j.T @ r) <= eps:
            break
        p = np.linalg.solve(j.T @ j + damping * np.eye(len(x)), -j.T @ r)
        if np.linalg.norm(residual(x + p)) < np.linalg.norm(r):
            x, damping = x + p, damping * 10
        else:
            damping /= 10
    return x
