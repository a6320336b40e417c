"""Polyak's step towards a level just under the best value so far."""

import math


def subgradient(f, subgrad, x0, steps):
    x, best, record = x0, x0, math.inf
    for k in range(1, steps + 1):
        value = f(x)
        if value < record:
            best, record = x, value
        g = subgrad(x)
        square = g @ g
        if square == 0:
            break
        x = x - (value - record + 1 / k) / square * g
    return best
