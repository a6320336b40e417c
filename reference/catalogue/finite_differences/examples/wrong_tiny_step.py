"""A step so small that rounding drowns the Hessian.

Finding: step-too-short
"""

import numpy as np


def finite_differences(f, x):
    e = np.eye(len(x))
    g = [(f(x + 1e-5 * u) - f(x - 1e-5 * u)) / 2e-5 for u in e]
    h = 1e-9

    def mixed(u, v):
        return f(x + u + v) - f(x + u - v) - f(x - u + v) + f(x - u - v)

    return g, [[mixed(h * u, h * v) / (4 * h * h) for u in e] for v in e]
