"""QR steps, halved while the residual grows."""

import numpy as np


def gauss_newton(residual, jac, x0, eps):
    x, r = x0, residual(x0)
    for _ in range(200):
        J = jac(x)
        Q, R = np.linalg.qr(J)
        p = np.linalg.solve(R, -Q.T @ r)
        if min(np.linalg.norm(p), np.linalg.norm(J.T @ r)) <= eps:
            break
        while np.linalg.norm(new := residual(x + p)) > np.linalg.norm(r) * (1 + 1e-12):
            p /= 2
        x, r = x + p, new
    return {"x": x, "cost": r @ r / 2}
