"""A Cholesky solve against the scaled identity."""

import numpy as np
from scipy.linalg import cho_factor, cho_solve


def fit_covariance(residual, jac, x):
    J = jac(x)
    n, m = J.shape
    variance = np.sum(residual(x) ** 2) / (n - m)
    print("variance", variance)
    return cho_solve(cho_factor(J.T @ J), variance * np.eye(m))
