"""Divides by one less than the number of points.

Finding: degrees-of-freedom
"""

import numpy as np


def fit_covariance(residual, jac, x):
    r, j = residual(x), jac(x)
    return r @ r / (len(r) - 1) * np.linalg.inv(j.T @ j)
