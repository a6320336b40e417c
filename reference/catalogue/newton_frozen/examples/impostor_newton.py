"""Asks for the Hessian at every step.

Finding: wrong-method
"""

import numpy as np


def newton_frozen(f, grad, hess, x0, eps, s):
    x = x0
    for _ in range(50):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        inverse = np.linalg.inv(hess(x))
        x = x - inverse @ g
    return x
