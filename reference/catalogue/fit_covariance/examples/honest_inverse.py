"""The inverse of the normal matrix."""

import numpy as np


def fit_covariance(residual, jac, x):
    r, J = residual(x), jac(x)
    return r @ r / (len(r) - len(x)) * np.linalg.inv(J.T @ J)
