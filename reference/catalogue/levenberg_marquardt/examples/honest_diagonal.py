"""Marquardt's diagonal with an inner loop, updating in place."""

import numpy as np


def levenberg_marquardt(residual, jac, x0, eps):
    r, lam = residual(x0), 1.0
    for _ in range(500):
        J = jac(x0)
        A, g = J.T @ J, J.T @ r
        if np.linalg.norm(g) <= eps:
            break
        for _ in range(40):
            p = -np.linalg.inv(A + lam * np.diag(np.diag(A))) @ g
            new = residual(x0 + p)
            if new @ new <= r @ r * (1 + 1e-14):
                break
            lam *= 4
        else:
            break
        x0 += p
        r, lam = new, lam / 5
    return x0, r @ r / 2
