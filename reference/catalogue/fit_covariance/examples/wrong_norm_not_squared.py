"""Uses the norm of the residuals, not its square.

Finding: sum-of-squares
"""

import numpy as np


def fit_covariance(residual, jac, x):
    r, j = residual(x), jac(x)
    return np.linalg.norm(r) / (len(r) - len(x)) * np.linalg.inv(j.T @ j)
