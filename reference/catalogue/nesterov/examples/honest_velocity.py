"""Looks ahead along a velocity, and returns the step from the point that passes."""

import numpy as np


def nesterov(grad, x0, eps, mu, L):
    momentum = (1 - np.sqrt(mu / L)) / (1 + np.sqrt(mu / L))
    x, velocity = x0, np.zeros(len(x0))
    for _ in range(600):
        g = grad(x + momentum * velocity)
        velocity = momentum * velocity - g / L
        x = x + velocity
        if np.linalg.norm(g) <= eps:
            break
    return x
