# task: fit-covariance
# expect: at-most 0 first zero-divisor
# why: It counts the residuals twice, so the variance is divided by zero.
import numpy as np


def fit_covariance(residual, jac, x):
    r, rows = residual(x), jac(x)
    return r @ r / (len(r) - len(rows)) * np.linalg.inv(rows.T @ rows)
