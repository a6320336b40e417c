"""Leaves out the variance of the data.

Finding: variance-missing
"""

import numpy as np


def fit_covariance(residual, jac, x):
    j = jac(x)
    return np.linalg.inv(j.T @ j)
