"""Splits the step with `if` in place of `while`.

Finding: single-split
"""

import numpy as np


def gradient_armijo(f, grad, x0, eps, alpha0, c1, beta):
    x = x0
    for _ in range(20):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        alpha, value = alpha0, f(x)
        if f(x - alpha * g) > value - c1 * alpha * (g @ g):
            alpha *= beta
        x = x - alpha * g
    return x
