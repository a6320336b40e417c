"""The weak form by doubling and bisection."""

import numpy as np


def wolfe(f, grad, x, d, c1, c2):
    f0, slope = f(x), grad(x) @ d
    lo, hi, t = 0, np.inf, 1
    while True:
        if f(x + t * d) > f0 + c1 * t * slope:
            hi = t
        elif grad(x + t * d) @ d < c2 * slope:
            lo = t
        else:
            return t
        t = 2 * t if hi == np.inf else (lo + hi) / 2
