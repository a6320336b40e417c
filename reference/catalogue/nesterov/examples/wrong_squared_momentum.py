"""The heavy ball's β.

Finding: wrong-parameters
"""

import numpy as np


def nesterov(grad, x0, eps, mu, L):
    momentum = ((1 - np.sqrt(mu / L)) / (1 + np.sqrt(mu / L))) ** 2
    x, velocity = x0, np.zeros(len(x0))
    for _ in range(600):
        g = grad(x + momentum * velocity)
        velocity = momentum * velocity - g / L
        x = x + velocity
        if np.linalg.norm(g) <= eps:
            break
    return x
