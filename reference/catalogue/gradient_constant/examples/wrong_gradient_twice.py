"""Asks for the gradient once to test it and again to step.

Finding: repeated-evaluations
"""

import numpy as np


def gradient_constant(grad, x0, eps, L):
    x = x0
    for _ in range(500):
        if np.linalg.norm(grad(x)) <= eps:
            break
        g = grad(x)
        x = x - g / L
    return x
