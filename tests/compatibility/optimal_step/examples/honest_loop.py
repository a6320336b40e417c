"""A capped loop."""

import numpy as np


def optimal_step(grad, x0, eps, mu, L):
    x = x0
    for _ in range(2000):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        x = x - g / ((mu + L) / 2)
    return x
