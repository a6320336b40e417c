"""Draws from a generator of its own with a fixed seed.

Finding: fixed-seed
"""

import math

import numpy as np


def annealing(f, x0, steps, rng):
    rng = np.random.default_rng(42)
    x, fx, theta = x0, f(x0), 5.0
    for offset in rng.uniform(-1, 1, (steps, len(x0))):
        y = x + offset
        fy = f(y)
        if fy <= fx or rng.random() < math.exp((fx - fy) / theta):
            x, fx = y, fy
        theta *= 0.004 ** (1 / steps)
    return x
