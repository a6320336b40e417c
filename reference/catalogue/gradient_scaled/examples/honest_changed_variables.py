"""Changes variables once and backtracks in them."""

import numpy as np


def gradient_scaled(f, grad, hess, x0, eps, c=1e-4):
    mu = np.diag(hess(x0)) ** -0.5
    y = x0 / mu
    while np.linalg.norm(g := grad(mu * y)) > eps:
        p, t, fy = mu * g, 1, f(mu * y)
        while f(mu * (y - t * p)) > fy - c * t * (p @ p):
            t /= 2
        y = y - t * p
    return list(mu * y)
