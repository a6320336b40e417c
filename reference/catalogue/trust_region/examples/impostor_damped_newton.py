"""Backtracks along the Newton direction of a convexified Hessian.

Finding: wrong-method
"""

import numpy as np


def trust_region(f, grad, hess, x0, eps):
    x = x0
    for _ in range(60):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        values, axes = np.linalg.eigh(hess(x))
        p = -axes @ (g @ axes / np.abs(values))
        value = f(x)
        while f(x + p) > value:
            p /= 2
        x = x + p
    return x
