"""Leaves out the 2.

Finding: half-step
"""

import numpy as np


def optimal_step(grad, x0, eps, mu, L):
    x = x0
    while np.linalg.norm(g := grad(x)) > eps:
        x = x - g / (mu + L)
    return x
