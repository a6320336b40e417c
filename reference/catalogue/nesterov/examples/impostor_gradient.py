"""Gradient descent with the best constant step."""

import numpy as np


def nesterov(grad, x0, eps, mu, L):
    x = x0
    while np.linalg.norm(g := grad(x)) > eps:
        x = x - 2 / (L + mu) * g
    return x
