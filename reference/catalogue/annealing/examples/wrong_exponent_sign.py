"""Has the wrong sign in the exponent, so every move is accepted.

Finding: never-cools
"""

import math


def annealing(f, x0, steps, rng):
    x, fx, theta = x0, f(x0), 5.0
    for offset in rng.uniform(-1, 1, (steps, len(x0))):
        y = x + offset
        fy = f(y)
        if fy <= fx or rng.random() < math.exp(min((fy - fx) / theta, 50)):
            x, fx = y, fy
        theta *= 0.004 ** (1 / steps)
    return x
