"""A step that shrinks with the iteration."""

import numpy as np


def gradient_constant(grad, x0, eps, L):
    x = x0
    for k in range(100):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        x = x - 1.5 * g / (L * (k + 1) ** 0.1)
    return x
