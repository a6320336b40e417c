"""Cholesky attempts on slightly shifted matrices."""

import numpy as np


def definite(A, shift):
    try:
        np.linalg.cholesky(A + shift * np.eye(len(A)))
    except np.linalg.LinAlgError:
        return False
    return True


def stationary_point(g, H):
    if g @ g > 1e-14:
        return "not stationary"
    if definite(H, -1e-7):
        return "minimum"
    if definite(-H, -1e-7):
        return "maximum"
    return "undecided" if definite(H, 1e-7) or definite(-H, 1e-7) else "saddle"
