"""Asks for the gradient once to test it and again to step.

Finding: repeated-evaluations
"""

import numpy as np


def gradient_armijo(f, grad, x0, eps, alpha0, c1, beta):
    x = x0
    for _ in range(100):
        if np.linalg.norm(grad(x)) <= eps:
            break
        g = grad(x)
        alpha, value = alpha0, f(x)
        while f(x - alpha * g) > value - c1 * alpha * (g @ g) and alpha > 1e-6:
            alpha *= beta
        x = x - alpha * g
    return x
