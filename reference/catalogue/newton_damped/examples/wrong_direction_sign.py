"""Picks the direction whose product with the gradient is positive.

Finding: uphill
"""

import numpy as np


def newton_damped(f, grad, hess, x0, eps):
    x = x0
    for _ in range(5):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        p = np.linalg.solve(hess(x), g)
        value, alpha = f(x), 1.0
        while f(x + alpha * p) > value + 1e-4 * alpha * (g @ p) and alpha > 1e-3:
            alpha /= 2
        x = x + alpha * p
    return x
