import numpy as np

from reference.arrays import Jacobian, Matrix, Residual, Vector


def fit_covariance(residual: Residual, jac: Jacobian, x: Vector) -> Matrix:
    """Return the covariance matrix of the parameters x of a finished least-squares fit."""
    r, jacobian = residual(x), jac(x)
    variance = float(r @ r) / (r.size - x.size)
    return np.asarray(variance * np.linalg.inv(jacobian.T @ jacobian))
