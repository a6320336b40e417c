"""Requires sufficient decrease."""

import numpy as np


def gradient_splitting(f, grad, x0, eps, alpha0, beta):
    x = x0
    for _ in range(100):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        alpha, value = alpha0, f(x)
        while f(x - alpha * g) > value - 0.3 * alpha * (g @ g) and alpha > 1e-6:
            alpha *= beta
        x = x - alpha * g
    return x
