"""The triangular factor of a QR decomposition, returning nested lists."""

import numpy as np


def fit_covariance(residual, jac, x):
    root = np.linalg.inv(np.linalg.qr(jac(x), mode="r"))
    squares = [v * v for v in residual(x)]
    return (sum(squares) / (len(squares) - len(x)) * root @ root.T).tolist()
