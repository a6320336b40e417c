"""Steepest descent with the vertex of a parabola as its step.

Tasks: coordinate-descent, gradient-armijo, gradient-splitting
"""

import numpy as np


def impostor(f, grad, x0, eps):
    x = x0
    for _ in range(100):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        d = -g
        slope = g @ d
        t = 0.1 / max(np.linalg.norm(d), 1)
        x = x - slope * t * t / (2 * (f(x + t * d) - f(x) - slope * t)) * d
    return x
