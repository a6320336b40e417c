"""Divides by the number of points.

Finding: degrees-of-freedom
"""

import numpy as np


def fit_covariance(residual, jac, x):
    r, j = residual(x), jac(x)
    return r @ r / len(r) * np.linalg.inv(j.T @ j)
