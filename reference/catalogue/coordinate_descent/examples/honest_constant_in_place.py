"""A constant step of 0.1, tested after each step."""

import numpy as np


def coordinate_descent(f, grad, x0, eps, alpha=0.1):
    s = 0
    while np.linalg.norm(g := grad(x0)) > eps:
        x0[s] -= alpha * g[s]
        s = (s + 1) % len(x0)
    return x0
