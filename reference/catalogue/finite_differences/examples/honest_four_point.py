"""The stated formulas for every entry, with two step sizes."""

import numpy as np


def finite_differences(f, x, h=1e-5, k=1e-4):
    unit = np.eye(len(x))
    g = np.array([(f(x + e) - f(x - e)) / (2 * h) for e in h * unit])
    H = [
        [f(x + a + b) - f(x + a - b) - f(x - a + b) + f(x - a - b) for b in k * unit]
        for a in k * unit
    ]
    return g, np.array(H) / (4 * k * k)
