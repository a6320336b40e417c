"""The step 1/(2L).

Finding: wrong-parameters
"""

import numpy as np


def nesterov(grad, x0, eps, mu, L):
    root = np.sqrt(L / mu)
    beta = (root - 1) / (root + 1)
    x, y = x0.copy(), x0.copy()
    for _ in range(600):
        if np.linalg.norm(grad(x)) <= eps:
            break
        new = y - grad(y) / (2 * L)
        y = new + beta * (new - x)
        x = new
    return x
