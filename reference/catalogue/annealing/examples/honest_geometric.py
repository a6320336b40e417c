"""Geometric cooling and uniform proposals, returning the best point."""

import numpy as np


def annealing(f, x0, steps, rng, hot=5.0, cold=0.01):
    x, fx = x0, f(x0)
    best, lowest = x, fx
    for theta in np.geomspace(hot, cold, steps):
        y = x + rng.uniform(-1, 1, x.size)
        fy = f(y)
        if fy <= fx or rng.random() < np.exp((fx - fy) / theta):
            x, fx = y, fy
        if fx < lowest:
            best, lowest = x, fx
    return best, lowest
