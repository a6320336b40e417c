"""Shrinks the step whichever condition fails.

Finding: wrong-way
"""

import math


def goldstein(f, grad, x, d, c1, c2):
    f0, slope = f(x), grad(x) @ d
    low, high, alpha = 0.0, math.inf, 1.0
    for _ in range(25):
        value = f(x + alpha * d)
        if value > f0 + c1 * alpha * slope or value < f0 + c2 * alpha * slope:
            high = alpha
        else:
            break
        alpha = 2 * alpha if high == math.inf else (low + high) / 2
    return alpha
