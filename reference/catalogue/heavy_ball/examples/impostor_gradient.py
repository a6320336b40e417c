"""Gradient descent with the best constant step."""

import numpy as np


def heavy_ball(grad, x0, eps, mu, L):
    x = x0
    for _ in range(100):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        x = x - 2 / (L + mu) * g
    return x
