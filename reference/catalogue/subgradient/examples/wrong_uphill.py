"""Adds the subgradient.

Finding: uphill
"""

import numpy as np


def subgradient(f, subgrad, x0, steps):
    x, best, least = x0, x0, f(x0)
    for k in range(1, steps + 1):
        x = x + 0.3 / np.sqrt(k) * subgrad(x)
        value = f(x)
        if value < least:
            best, least = x, value
    return best
