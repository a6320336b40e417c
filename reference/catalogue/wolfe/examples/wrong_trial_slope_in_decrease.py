"""Tests the decrease against the slope at the trial step.

Finding: trial-slope
"""

import math


def wolfe(f, grad, x, d, c1, c2):
    f0, slope = f(x), grad(x) @ d
    low, high, alpha = 0.0, math.inf, 1.0
    for _ in range(50):
        value, new_slope = f(x + alpha * d), grad(x + alpha * d) @ d
        if value > f0 + c1 * alpha * new_slope:
            high = alpha
        elif new_slope < c2 * slope:
            low = alpha
        else:
            break
        alpha = 2 * alpha if high == math.inf else (low + high) / 2
    return alpha
