"""Moves all coordinates every time."""

import numpy as np


def gradient_threshold(f, grad, x0, eps, low, high):
    x = x0
    for _ in range(100):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        d = g
        alpha, value = 1.0, f(x)
        while f(x - alpha * d) > value - 0.3 * alpha * (d @ d) and alpha > 1e-6:
            alpha *= 0.5
        x = x - alpha * d
    return x
