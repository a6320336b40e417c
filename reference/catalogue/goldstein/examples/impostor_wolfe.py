"""Wolfe's rule."""

import math


def goldstein(f, grad, x, d, c1, c2):
    f0, slope = f(x), grad(x) @ d
    low, high, alpha = 0.0, math.inf, 1.0
    for _ in range(50):
        value = f(x + alpha * d)
        if value > f0 + c1 * alpha * slope:
            high = alpha
        elif grad(x + alpha * d) @ d < c2 * slope:
            low = alpha
        else:
            break
        alpha = 2 * alpha if high == math.inf else (low + high) / 2
    return alpha
