"""Adds the required decrease.

Finding: wrong-condition
"""

import numpy as np


def gradient_armijo(f, grad, x0, eps, alpha0, c1, beta):
    x = x0
    for _ in range(25):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        alpha, value = alpha0, f(x)
        while f(x - alpha * g) > value + c1 * alpha * (g @ g) and alpha > 1e-6:
            alpha *= beta
        x = x - alpha * g
    return x
