"""A one-sided gradient with a step fit for a central one.

Finding: one-sided
"""

import numpy as np


def finite_differences(f, x):
    e = np.eye(len(x))
    g = [(f(x + 1e-4 * u) - f(x)) / 1e-4 for u in e]
    h = 1e-4

    def mixed(u, v):
        return f(x + u + v) - f(x + u - v) - f(x - u + v) + f(x - u - v)

    return g, [[mixed(h * u, h * v) / (4 * h * h) for u in e] for v in e]
