"""Starts with a step of 1/L and keeps the path."""

import numpy as np


def heavy_ball(grad, x0, eps, mu, L):
    q = (L**0.5 - mu**0.5) / (L**0.5 + mu**0.5)
    xs = [x0, x0 - grad(x0) / L]
    while np.linalg.norm(g := grad(xs[-1])) > eps:
        xs.append((1 + q * q) * xs[-1] - q * q * xs[-2] - (1 + q) ** 2 / L * g)
    return xs[-1], xs
