"""The SVD, returning the standard errors too."""

import numpy as np


def fit_covariance(residual, jac, x):
    U, s, Vt = np.linalg.svd(jac(x), full_matrices=False)
    cov = (Vt.T / s**2) @ Vt
    cov *= np.linalg.norm(residual(x)) ** 2 / (len(U) - len(s))
    return cov, np.sqrt(np.diag(cov))
