"""Doubles, then bisects."""

import numpy as np


def goldstein(f, grad, x, d, c1, c2):
    f0, slope = f(x), grad(x) @ d
    lo, hi, t = 0, np.inf, 1
    while True:
        value = f(x + t * d)
        if value > f0 + c1 * t * slope:
            hi = t
        elif value < f0 + c2 * t * slope:
            lo = t
        else:
            return t
        t = 2 * t if hi == np.inf else (lo + hi) / 2
