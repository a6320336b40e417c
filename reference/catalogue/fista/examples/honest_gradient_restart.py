"""Begins the weights again when the momentum points uphill."""

import math

import numpy as np


def fista(grad, prox, x0, steps, L):
    x, y, t = x0.copy(), x0.copy(), 1.0
    for _ in range(steps):
        new = prox(y - grad(y) / L, 1 / L)
        if np.dot(y - new, new - x) > 0:
            y, t = new.copy(), 1.0
        else:
            following = 0.5 + math.sqrt(0.25 + t * t)
            y = new + (t - 1) / following * (new - x)
            t = following
        x = new
    return x
