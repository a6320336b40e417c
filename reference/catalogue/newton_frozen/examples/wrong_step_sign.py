"""Adds the step that should be subtracted.

Finding: uphill
"""

import numpy as np


def newton_frozen(f, grad, hess, x0, eps, s):
    x = x0
    for k in range(8):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        if k % s == 0:
            inverse = np.linalg.inv(hess(x))
        x = x + inverse @ g
    return x
