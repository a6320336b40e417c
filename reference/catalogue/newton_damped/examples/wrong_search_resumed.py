"""Starts each search from the last step, not from 1.

Finding: slow-convergence
"""

import numpy as np


def newton_damped(f, grad, hess, x0, eps):
    x, alpha = x0, 1.0
    for _ in range(150):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        p = np.linalg.solve(hess(x), -g)
        value = f(x)
        while f(x + alpha * p) > value + 1e-4 * alpha * (g @ p) and alpha > 1e-6:
            alpha /= 2
        x = x + alpha * p
    return x
