"""Steps back to the boundary once where a loop is needed.

Finding: one-step-back
"""

import numpy as np


def fit(A, b, free):
    z = np.zeros(A.shape[1])
    z[free] = np.linalg.lstsq(A[:, free], b, rcond=None)[0]
    return z


def nnls(A, b):
    x, free = np.zeros(A.shape[1]), np.zeros(A.shape[1], dtype=bool)
    for _ in range(100):
        w = np.where(free, 0, A.T @ (b - A @ x))
        if w.max() < 1e-10:
            break
        free[w.argmax()] = True
        z = fit(A, b, free)
        if (bad := z < 0).any():
            x = x + min(x[bad] / (x[bad] - z[bad])) * (z - x)
            free &= x > 1e-13
            z = fit(A, b, free)
        x = z
    return x
