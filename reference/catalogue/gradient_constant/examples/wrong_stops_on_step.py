"""Stops on a short step, as the lab does.

Finding: stopped-early
"""

import numpy as np


def gradient_constant(grad, x0, eps, L):
    x = x0
    for _ in range(500):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        step = g / L
        x = x - step
        if np.linalg.norm(step) <= eps:
            break
    return x
