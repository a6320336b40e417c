"""Backtracks along the antigradient.

Finding: wrong-method
"""

import numpy as np


def newton_damped(f, grad, hess, x0, eps):
    x = x0
    for _ in range(40):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        p = -g
        value, alpha = f(x), 1.0
        while f(x + alpha * p) > value + 1e-4 * alpha * (g @ p) and alpha > 1e-6:
            alpha /= 2
        x = x + alpha * p
    return x
