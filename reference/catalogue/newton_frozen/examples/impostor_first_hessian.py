"""Keeps the first Hessian for ever.

Finding: wrong-method
"""

import numpy as np


def newton_frozen(f, grad, hess, x0, eps, s):
    x = x0
    for k in range(50):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        if k == 0:
            inverse = np.linalg.inv(hess(x))
        x = x - inverse @ g
    return x
