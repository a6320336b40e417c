"""Finds each step by bisection on the partial derivative."""

import numpy as np


def coordinate_descent(f, grad, x0, eps):
    x, s = x0, 0
    while np.linalg.norm(g := grad(x)) > eps:
        d = -g[s] * np.eye(len(x))[s]
        a, b = 0, 1
        for _ in range(12 if g[s] else 0):
            t = (a + b) / 2
            a, b = (t, b) if grad(x + t * d) @ d < 0 else (a, t)
        x = x + (a + b) / 2 * d
        s = (s + 1) % len(x)
    return {"x": x}
