"""Cholesky on a column vector, with a strict Armijo constant."""

import numpy as np
from scipy.linalg import cho_factor, cho_solve


def newton_damped(f, grad, hess, x0, eps, beta=0.7, c=0.3):
    x = x0.reshape(-1, 1)
    for _ in range(200):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        p = -cho_solve(cho_factor(hess(x)), g)
        fx, slope, t = f(x), (g.T @ p).item(), 1.0
        while -t * slope > 1e-13 * abs(fx) and f(x + t * p) > fx + c * t * slope:
            t *= beta
        x = x + t * p
    return {"x": x}
