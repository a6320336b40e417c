"""AdaGrad, with a step for each coordinate."""

import numpy as np


def subgradient(f, subgrad, x0, steps):
    x, squares, best, least = x0, 1e-12, x0, f(x0)
    for _ in range(steps):
        g = subgrad(x)
        squares = squares + g**2
        x = x - 0.2 * g / np.sqrt(squares)
        value = f(x)
        if value < least:
            best, least = x, value
    return best
