"""Identity damping with factors of ten."""

import numpy as np


def levenberg_marquardt(residual, jac, x0, eps, lam=1e-2):
    x, r, J = x0, residual(x0), jac(x0)
    for _ in range(1000):
        if np.linalg.norm(J.T @ r) <= eps or lam > 1e16:
            break
        y = x - np.linalg.solve(J.T @ J + lam * np.eye(len(x)), J.T @ r)
        new = residual(y)
        if new @ new < r @ r:
            x, r, J, lam = y, new, jac(y), lam / 10
        else:
            lam *= 10
    return x
