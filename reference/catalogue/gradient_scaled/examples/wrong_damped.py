"""Takes a fifth of each step.

Finding: slow-convergence
"""

import numpy as np


def gradient_scaled(f, grad, hess, x0, eps):
    x = x0
    for _ in range(200):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        x = x - 0.2 * g / np.diag(hess(x))
    return x
