"""Forgets the 4 in the mixed difference.

Finding: wrong-factor
"""

import numpy as np


def finite_differences(f, x):
    e = np.eye(len(x))
    g = [(f(x + 1e-5 * u) - f(x - 1e-5 * u)) / 2e-5 for u in e]
    h = 1e-4

    def mixed(u, v):
        return f(x + u + v) - f(x + u - v) - f(x - u + v) + f(x - u - v)

    return g, [[mixed(h * u, h * v) / (h * h) for u in e] for v in e]
