"""Adds the derivative.

Finding: uphill
"""

import numpy as np


def coordinate_descent(f, grad, x0, eps):
    x = x0
    for k in range(20):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        i = k % x.size
        x[i] += 0.1 * g[i]
    return x
