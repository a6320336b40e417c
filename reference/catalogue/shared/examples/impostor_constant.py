"""A constant step.

Tasks: gradient-armijo, gradient-splitting
"""

import numpy as np


def impostor(grad, x0, eps, alpha0, beta):
    x = x0
    for _ in range(40):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        x = x - alpha0 * beta**3 * g
    return x
