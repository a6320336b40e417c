"""Multiplies by the diagonal.

Finding: wrong-scaling
"""

import numpy as np


def gradient_scaled(f, grad, hess, x0, eps):
    x = x0
    for _ in range(15):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        d = -g * np.diag(hess(x))
        slope = g @ d
        t = 0.01 / np.linalg.norm(d)
        x = x - slope * t * t / (2 * (f(x + t * d) - f(x) - slope * t)) * d
    return x
