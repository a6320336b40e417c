"""Columns and a velocity that starts with a step of 2/(L + mu)."""

import numpy as np


def heavy_ball(grad, x0, eps, mu, L, max_iter=100000):
    alpha = 4 / (L**0.5 + mu**0.5) ** 2
    beta = (1 - (alpha * mu) ** 0.5) ** 2
    x = x0.reshape(-1, 1)
    v = None
    for _ in range(max_iter):
        g = grad(x)
        if np.linalg.norm(g) < eps:
            break
        v = -2 / (L + mu) * g if v is None else beta * v - alpha * g
        x = x + v
    return x
