"""Cools by a factor that suits a far longer run.

Finding: never-cools
"""

import math


def annealing(f, x0, steps, rng):
    x, fx, theta = x0, f(x0), 5.0
    for offset in rng.uniform(-1, 1, (steps, len(x0))):
        y = x + offset
        fy = f(y)
        if fy <= fx or rng.random() < math.exp((fx - fy) / theta):
            x, fx = y, fy
        theta *= 0.999
    return x
