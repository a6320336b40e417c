"""Uses one gradient for a whole sweep, which is gradient descent."""

import numpy as np


def coordinate_descent(f, grad, x0, eps):
    x = x0
    for _ in range(100):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        for i in range(x.size):
            x[i] -= 0.1 * g[i]
    return x
