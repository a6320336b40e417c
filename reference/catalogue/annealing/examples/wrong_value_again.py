"""Evaluates the current state in every step.

Finding: repeated-evaluations
"""

import math


def annealing(f, x0, steps, rng):
    x, theta = x0, 5.0
    for offset in rng.uniform(-1, 1, (steps, len(x0))):
        y = x + offset
        fx, fy = f(x), f(y)
        if fy <= fx or rng.random() < math.exp((fx - fy) / theta):
            x = y
        theta *= 0.004 ** (1 / steps)
    return x
