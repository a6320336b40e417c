"""Armijo halving with a linear solve, stopping on the gradient."""

import numpy as np


def newton_damped(f, grad, hess, x0, eps, c=1e-4):
    x, fx = x0, f(x0)
    for _ in range(200):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        p, t = np.linalg.solve(hess(x), -g), 1.0
        while (new := f(x + t * p)) > fx + c * t * (g @ p) + 1e-15 * abs(fx) and t > 1e-20:
            t /= 2
        x, fx = x + t * p, new
    return x
