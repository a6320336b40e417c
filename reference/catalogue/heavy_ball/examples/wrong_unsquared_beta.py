"""Takes q for β.

Finding: wrong-parameters
"""

import numpy as np


def heavy_ball(grad, x0, eps, mu, L):
    x = x0
    q = (L**0.5 - mu**0.5) / (L**0.5 + mu**0.5)
    alpha, beta = 4 / (L**0.5 + mu**0.5) ** 2, q
    previous = x
    for _ in range(150):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        x, previous = x - alpha * g + beta * (x - previous), x
    return x
