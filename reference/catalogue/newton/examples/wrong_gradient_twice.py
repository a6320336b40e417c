"""Calls grad(x) in the loop's condition and again in its body.

Finding: repeated-evaluations
"""

import numpy as np


def newton(f, grad, hess, x0, eps):
    x = x0
    while np.linalg.norm(grad(x)) > eps:
        g = grad(x)
        p = np.linalg.solve(hess(x), -g)
        x = x + p
    return x
