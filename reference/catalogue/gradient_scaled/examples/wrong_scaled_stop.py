"""Stops on the scaled gradient.

Finding: stopped-early
"""

import numpy as np


def gradient_scaled(f, grad, hess, x0, eps):
    x = x0
    for _ in range(100):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        step = g / np.diag(hess(x))
        x = x - step
        if np.linalg.norm(step) <= eps:
            break
    return x
