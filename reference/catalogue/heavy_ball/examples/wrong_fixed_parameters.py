"""Takes 1/L and 0.9 whatever mu is.

Finding: wrong-parameters
"""

import numpy as np


def heavy_ball(grad, x0, eps, mu, L):
    x = x0
    alpha, beta, previous = 1 / L, 0.9, x
    for _ in range(100):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        x, previous = x - alpha * g + beta * (x - previous), x
    return x
