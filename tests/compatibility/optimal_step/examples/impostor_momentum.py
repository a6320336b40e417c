"""The heavy ball."""

import numpy as np


def optimal_step(grad, x0, eps, mu, L):
    x = x0
    step = 0
    while np.linalg.norm(g := grad(x)) > eps:
        step = 0.2 * step - 1.5 / L * g
        x = x + step
    return x
