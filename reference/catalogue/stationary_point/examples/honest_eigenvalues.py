"""The smallest and the largest eigenvalue."""

import numpy as np


def stationary_point(g, H, tol=1e-7):
    if np.linalg.norm(g) > tol:
        return "not stationary"
    low, high = np.linalg.eigvalsh(H)[[0, -1]]
    if low > tol:
        return "minimum"
    if high < -tol:
        return "maximum"
    return "saddle" if low < -tol and high > tol else "undecided"
