"""Its own QR by Givens rotations, one row of J at a time, and R inverted by back substitution."""

import math

import numpy as np


def triangular_factor(J):
    m = J.shape[1]
    R = np.zeros((m, m))
    for row in J:
        for k in range(m):
            length = math.hypot(R[k, k], row[k])
            if length > 0:
                c, s = R[k, k] / length, row[k] / length
                R[k], row = c * R[k] + s * row, c * row - s * R[k]
    return R


def fit_covariance(residual, jac, x):
    r = np.asarray(residual(x), dtype=float)
    R = triangular_factor(np.asarray(jac(x), dtype=float))
    m = len(R)
    inverse = np.eye(m)
    for i in reversed(range(m)):
        inverse[i] = (inverse[i] - R[i, i + 1 :] @ inverse[i + 1 :]) / R[i, i]
    return (r @ r) / (len(r) - m) * (inverse @ inverse.T)
