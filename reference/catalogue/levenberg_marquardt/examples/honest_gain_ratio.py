"""Damping steered by the gain ratio, with a stop on tiny steps."""

import numpy as np


def levenberg_marquardt(residual, jac, x0, eps):
    x, r, J = x0, residual(x0), jac(x0)
    lam, nu = 1e-3 * (J**2).sum(axis=0).max(), 2
    for _ in range(1000):
        g = J.T @ r
        p = np.linalg.solve(J.T @ J + lam * np.eye(x.size), -g)
        if np.linalg.norm(g) <= eps or np.linalg.norm(p) < 1e-15:
            break
        new = residual(x + p)
        rho = (r - new) @ (r + new) / (p @ (lam * p - g))
        if rho > 0:
            x, r = x + p, new
            J, lam, nu = jac(x), lam * max(1 / 3, 1 - (2 * rho - 1) ** 3), 2
        else:
            lam, nu = lam * nu, min(2 * nu, 10)
    return {"x": x}
