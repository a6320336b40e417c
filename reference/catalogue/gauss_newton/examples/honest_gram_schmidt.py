"""Full steps from its own modified Gram-Schmidt QR of [J, -r] and back substitution."""

import numpy as np


def least_squares(J, b):
    m = J.shape[1]
    columns = np.column_stack([J, b])
    R = np.zeros((m, m + 1))
    for i in range(m):
        R[i, i] = np.linalg.norm(columns[:, i])
        q = columns[:, i] / R[i, i]
        for j in range(i + 1, m + 1):
            R[i, j] = q @ columns[:, j]
            columns[:, j] -= R[i, j] * q
    p = np.zeros(m)
    for i in reversed(range(m)):
        p[i] = (R[i, m] - R[i, i + 1 : m] @ p[i + 1 :]) / R[i, i]
    return p


def gauss_newton(residual, jac, x0, eps):
    x = np.array(x0, dtype=float)
    while True:
        r = np.asarray(residual(x), dtype=float)
        J = np.asarray(jac(x), dtype=float)
        if np.linalg.norm(J.T @ r) <= eps:
            return x
        x = x + least_squares(J, -r)
