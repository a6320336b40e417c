"""The momentum k/(k + 3), which needs no μ."""

import numpy as np


def nesterov(grad, x0, eps, mu, L):
    x = y = x0
    k = 0
    g = grad(y)
    while np.linalg.norm(g) > eps:
        previous, x = x, y - g / L
        y = x + k / (k + 3) * (x - previous)
        g = grad(y)
        k += 1
    return y
