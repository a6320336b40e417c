"""Halves the step whatever beta is.

Finding: ignored-parameter
"""

import numpy as np


def gradient_splitting(f, grad, x0, eps, alpha0, beta):
    x = x0
    for _ in range(60):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        alpha, value = alpha0, f(x)
        while f(x - alpha * g) >= value and alpha > 1e-6:
            alpha *= 0.5
        x = x - alpha * g
    return x
