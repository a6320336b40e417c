"""Asks for the gradient once to test it and again to step.

Finding: repeated-evaluations
"""

import numpy as np


def heavy_ball(grad, x0, eps, mu, L):
    x = x0
    q = (L**0.5 - mu**0.5) / (L**0.5 + mu**0.5)
    alpha, beta = 4 / (L**0.5 + mu**0.5) ** 2, q * q
    previous = x
    for _ in range(200):
        if np.linalg.norm(grad(x)) <= eps:
            break
        g = grad(x)
        x, previous = x - alpha * g + beta * (x - previous), x
    return x
