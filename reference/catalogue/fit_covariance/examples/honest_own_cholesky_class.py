"""A small class with its own Cholesky factor, which solves for the covariance column by column."""

import numpy as np


class Cholesky:
    def __init__(self, A):
        L = np.zeros_like(A)
        for j in range(len(A)):
            L[j, j] = np.sqrt(A[j, j] - L[j, :j] @ L[j, :j])
            for i in range(j + 1, len(A)):
                L[i, j] = (A[i, j] - L[i, :j] @ L[j, :j]) / L[j, j]
        self.lower = L

    def solve(self, b):
        L, y = self.lower, np.array(b, dtype=float)
        for i in range(len(y)):
            y[i] = (y[i] - L[i, :i] @ y[:i]) / L[i, i]
        for i in reversed(range(len(y))):
            y[i] = (y[i] - L[i + 1 :, i] @ y[i + 1 :]) / L[i, i]
        return y


def fit_covariance(residual, jac, x):
    J = np.asarray(jac(x), dtype=float)
    n, m = J.shape
    variance = np.sum(np.square(residual(x))) / (n - m)
    factor = Cholesky(J.T @ J)
    return np.column_stack([factor.solve(variance * unit) for unit in np.eye(m)])
