"""Armijo backtracking from the full step each time."""

import numpy as np


def newton(f, grad, hess, x0, eps, c=1e-4, shrink=0.5):
    x = x0
    for _ in range(200):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        p = np.linalg.solve(hess(x), -g)
        if np.linalg.norm(p) <= eps:
            return x + p
        t, fx = 1.0, f(x)
        while f(x + t * p) > fx + c * t * (g @ p) + 1e-14 * abs(fx):
            t *= shrink
        x = x + t * p
    return x
