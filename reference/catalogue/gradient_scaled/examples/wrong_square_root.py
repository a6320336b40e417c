"""Scales by μ and not by its square.

Finding: wrong-scaling
"""

import numpy as np


def gradient_scaled(f, grad, hess, x0, eps):
    x = x0
    for _ in range(25):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        d = -g / np.sqrt(np.diag(hess(x)))
        slope = g @ d
        t = 0.1 / max(np.linalg.norm(d), 1)
        x = x - slope * t * t / (2 * (f(x + t * d) - f(x) - slope * t)) * d
    return x
