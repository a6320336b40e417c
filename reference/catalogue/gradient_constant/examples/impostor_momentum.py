"""Gradient descent with inertia."""

import numpy as np


def gradient_constant(grad, x0, eps, L):
    x = x0
    v = 0
    for _ in range(100):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        v = 0.3 * v - g / L
        x = x + v
    return x
