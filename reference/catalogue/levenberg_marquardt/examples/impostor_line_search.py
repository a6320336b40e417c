"""Halves the Gauss-Newton step until the residual falls.

Finding: wrong-method
"""

import numpy as np


def levenberg_marquardt(residual, jac, x0, eps):
    x = x0
    for _ in range(50):
        r, j = residual(x), jac(x)
        if np.linalg.norm(j.T @ r) <= eps:
            break
        p = np.linalg.lstsq(j, -r, rcond=None)[0]
        while np.linalg.norm(residual(x + p)) > np.linalg.norm(r):
            p /= 2
        x = x + p
    return x
