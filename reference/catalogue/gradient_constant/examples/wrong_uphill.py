"""Adds the gradient.

Finding: uphill
"""

import numpy as np


def gradient_constant(grad, x0, eps, L):
    x = x0
    for _ in range(20):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        x = x + g / L
    return x
