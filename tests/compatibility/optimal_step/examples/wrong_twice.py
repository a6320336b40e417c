"""Asks twice.

Finding: repeated-evaluations
"""

import numpy as np


def optimal_step(grad, x0, eps, mu, L):
    x = x0
    while np.linalg.norm(grad(x)) > eps:
        x = x - 2 / (mu + L) * grad(x)
    return x
