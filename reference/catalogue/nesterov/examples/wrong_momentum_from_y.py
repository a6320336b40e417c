"""The momentum is along the gradient step alone.

Finding: wrong-method
"""

import numpy as np


def nesterov(grad, x0, eps, mu, L):
    root = np.sqrt(L / mu)
    beta = (root - 1) / (root + 1)
    x, y = x0.copy(), x0.copy()
    for _ in range(600):
        if np.linalg.norm(grad(x)) <= eps:
            break
        new = y - grad(y) / L
        y = new + beta * (new - y)
        x = new
    return x
