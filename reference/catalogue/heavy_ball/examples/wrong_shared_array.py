"""Updates x in place, and the previous point with it.

Finding: no-momentum
"""

import numpy as np


def heavy_ball(grad, x0, eps, mu, L):
    x = x0
    q = (L**0.5 - mu**0.5) / (L**0.5 + mu**0.5)
    alpha, beta = 4 / (L**0.5 + mu**0.5) ** 2, q * q
    previous = x
    for _ in range(25):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        step = beta * (x - previous) - alpha * g
        previous = x
        x += step
    return x
