"""Keeps the previous point."""

import numpy as np


def heavy_ball(grad, x0, eps, mu, L):
    s = L**0.5 + mu**0.5
    alpha, beta = 4 / s**2, ((L**0.5 - mu**0.5) / s) ** 2
    x = old = x0
    while np.linalg.norm(g := grad(x)) > eps:
        x, old = x - alpha * g + beta * (x - old), x
    return x
