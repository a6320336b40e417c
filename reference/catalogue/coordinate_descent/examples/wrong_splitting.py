"""Splits the step along the axis.

Finding: loose-search
"""

import numpy as np


def coordinate_descent(f, grad, x0, eps):
    x = x0
    for k in range(40):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        d = g * np.eye(x.size)[k % x.size]
        alpha, value = 1.0, f(x)
        while f(x - alpha * d) >= value and alpha > 1e-6:
            alpha *= 0.5
        x = x - alpha * d
    return x
