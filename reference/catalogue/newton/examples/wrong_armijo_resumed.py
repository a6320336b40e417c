"""Resumes Armijo from the last step; a strict constant soon cuts it below 1.

Finding: slow-convergence
"""

import numpy as np


def newton(f, grad, hess, x0, eps):
    x, t = x0, 1.0
    for _ in range(200):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        p = np.linalg.solve(hess(x), -g)
        fx = f(x)
        while f(x + t * p) > fx + 0.6 * t * (g @ p) + 1e-14 * abs(fx):
            t /= 2
        x = x + t * p
    return x
