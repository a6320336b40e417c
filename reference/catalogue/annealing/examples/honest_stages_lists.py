"""Lists, cooling in stages of ten, returning the last state."""

import math


def annealing(f, x0, steps, rng):
    x, fx, theta = list(x0), f(x0), 4.0
    for k in range(1, steps + 1):
        y = [v + 0.7 * rng.normal() for v in x]
        fy = f(y)
        if rng.random() < math.exp(min(0, (fx - fy) / theta)):
            x, fx = y, fy
        if k % 10 == 0:
            theta *= (0.02 / 4) ** (10 / steps)
    return x
