"""Keeps the new point with the value of the one before it.

Finding: wrong-return
"""

import numpy as np


def subgradient(f, subgrad, x0, steps):
    x, best, least = x0, x0, np.inf
    for k in range(1, steps + 1):
        value = f(x)
        x = x - 0.2 / np.sqrt(k) * subgrad(x)
        if value < least:
            best, least = x, value
    return best
