"""Newton's method."""

import numpy as np


def gradient_scaled(f, grad, hess, x0, eps):
    x = x0
    for _ in range(100):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        x = x - np.linalg.solve(hess(x), g)
    return x
