"""The heavy ball with subgradients."""

import numpy as np


def subgradient(f, subgrad, x0, steps):
    x, move, best, least = x0, 0.0, x0, f(x0)
    for k in range(1, steps + 1):
        move = 0.5 * move - 0.1 / np.sqrt(k) * subgrad(x)
        x = x + move
        value = f(x)
        if value < least:
            best, least = x, value
    return best
