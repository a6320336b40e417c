"""Starts at unit distance and uses a safeguarded parabola."""

import numpy as np


def goldstein(f, grad, x, d, c1, c2):
    f0, slope = f(x), grad(x) @ d
    lo, hi, t = 0, None, 1 / np.linalg.norm(d)
    while True:
        ratio = (f(x + t * d) - f0) / (t * slope)
        if c1 <= ratio <= c2:
            return t
        if ratio > c2:
            lo = t
        else:
            hi = t
        if hi is None:
            t *= 3
        else:
            guess = t * (1 - (c1 + c2) / 2) / max(1 - ratio, 1e-12)
            t = np.clip(guess, lo + (hi - lo) / 4, hi - (hi - lo) / 4)
