"""Takes a cautious fifth of 1/L.

Finding: slow-convergence
"""

import numpy as np


def gradient_constant(grad, x0, eps, L):
    x = x0
    for _ in range(400):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        x = x - 0.2 * g / L
    return x
