"""The weights (k − 1)/(k + 2), and a stop once nothing changes."""

import numpy as np


def fista(grad, prox, x0, steps, L):
    x = before = np.array(x0, dtype=float)
    for k in range(1, steps + 1):
        y = x + (k - 1) / (k + 2) * (x - before)
        x, before = prox(y - grad(y) / L, 1 / L), x
        if np.linalg.norm(x - before) < 1e-8:
            break
    return x
