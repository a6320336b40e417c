"""Steepest descent with no scaling."""

import numpy as np


def gradient_scaled(f, grad, hess, x0, eps):
    x = x0
    for _ in range(25):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        x = x - (g @ g) / (g @ hess(x) @ g) * g
    return x
