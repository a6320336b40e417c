"""Raises each entry to the greatest before it.

Finding: not-pooled
"""

import numpy as np


def project_ball(a, centre, radius):
    r = np.linalg.norm(a - centre)
    return a if r <= radius else centre + radius * (a - centre) / r


def project_orthant(a):
    return np.maximum(a, 0)


def project_box(a, lower, upper):
    return np.clip(a, lower, upper)


def project_affine(a, A, b):
    return a - np.linalg.pinv(A) @ (A @ a - b)


def project_monotone(a):
    return np.maximum.accumulate(a)
