"""Finds each step on three ever finer grids of 101 points.

Finding: too-many-evaluations
"""

import numpy as np


def grid_search(phi):
    lo, hi = 0, 1
    for _ in range(3):
        best = min(np.linspace(lo, hi, 101), key=phi)
        cell = (hi - lo) / 100
        lo, hi = max(0, best - cell), best + cell
    return best


def steepest_descent(f, grad, x0, eps):
    x = x0
    for _ in range(10000):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        alpha = grid_search(lambda t, x=x, g=g: f(x - t * g))
        x = x - alpha * g
    return x
