"""Accumulates gradients in a velocity, in place."""

import numpy as np


def heavy_ball(grad, x0, eps, mu, L):
    q = (np.sqrt(L / mu) - 1) / (np.sqrt(L / mu) + 1)
    v = np.zeros_like(x0)
    while np.linalg.norm(g := grad(x0)) > eps:
        v *= q * q
        v += g
        x0 -= (1 + q) ** 2 / L * v
    return {"x": x0}
