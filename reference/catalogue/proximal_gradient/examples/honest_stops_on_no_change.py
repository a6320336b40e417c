"""Stops once the iterates no longer change."""

import numpy as np


def proximal_gradient(grad, prox, x0, steps, L):
    x = np.array(x0, dtype=float)
    for _ in range(steps):
        new = prox(x - grad(x) / L, 1 / L)
        if np.linalg.norm(new - x) < 1e-4:
            return new
        x = new
    return x
