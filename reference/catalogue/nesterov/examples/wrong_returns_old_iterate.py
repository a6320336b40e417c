"""Tests the point ahead, and returns the iterate behind it.

Finding: wrong-return
"""

import numpy as np


def nesterov(grad, x0, eps, mu, L):
    momentum = (1 - np.sqrt(mu / L)) / (1 + np.sqrt(mu / L))
    x, velocity = x0, np.zeros(len(x0))
    for _ in range(600):
        g = grad(x + momentum * velocity)
        if np.linalg.norm(g) <= eps:
            break
        velocity = momentum * velocity - g / L
        x = x + velocity
    return x
