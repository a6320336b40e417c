"""Inverts each entry.

Finding: entrywise-inverse
"""

import numpy as np


def fit_covariance(residual, jac, x):
    r, j = residual(x), jac(x)
    return r @ r / (len(r) - len(x)) * np.power(j.T @ j, -1)
