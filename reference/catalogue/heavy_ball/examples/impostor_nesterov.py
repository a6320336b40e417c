"""Nesterov's method."""

import numpy as np


def heavy_ball(grad, x0, eps, mu, L):
    x = x0
    q = (L**0.5 - mu**0.5) / (L**0.5 + mu**0.5)
    previous = x
    for _ in range(100):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        ahead = x - g / L
        x, previous = ahead + q * (ahead - previous), ahead
    return x
