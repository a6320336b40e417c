import numpy as np

from reference.arrays import Matrix, Vector

ZERO = 1e-12


def nnls(A: Matrix, b: Vector) -> Vector:
    """Return the x >= 0 that minimises ||A x - b||."""
    x = np.zeros(A.shape[1])
    while (w := np.where(x > 0, 0, A.T @ (b - A @ x))).max() > ZERO:
        free = x > 0
        free[w.argmax()] = True
        while (falling := (z := _fit(A, b, free)) < 0).any():
            x = x + np.min(x[falling] / (x - z)[falling]) * (z - x)
            free &= x > ZERO
        x = z
    return x


def _fit(A: Matrix, b: Vector, free: np.ndarray) -> Vector:
    z = np.zeros(A.shape[1])
    z[free] = np.linalg.lstsq(A[:, free], b, rcond=None)[0]
    return z
