"""Lawson and Hanson's method with a mask and lstsq."""

import numpy as np


def nnls(A, b, tol=1e-10):
    x = np.zeros(A.shape[1])
    while (w := np.where(x > 0, 0, A.T @ (b - A @ x))).max() > tol:
        free = x > 0
        free[w.argmax()] = True
        while True:
            z = np.zeros_like(x)
            z[free] = np.linalg.lstsq(A[:, free], b, rcond=None)[0]
            bad = free & (z <= 0)
            if not bad.any():
                break
            x += min(x[bad] / (x[bad] - z[bad])) * (z - x)
            free &= x > 1e-13
        x = z
    return x, np.linalg.norm(A @ x - b)
