"""Golden section on the segment."""

import math


def golden(f, x, d):
    ratio = (math.sqrt(5) - 1) / 2
    low, high = 0.0, 1.0
    left, right = 1 - ratio, ratio
    f_left, f_right = f(x + left * d), f(x + right * d)
    while high - low > 1e-4:
        if f_left < f_right:
            high, right, f_right = right, left, f_left
            left = high - ratio * (high - low)
            f_left = f(x + left * d)
        else:
            low, left, f_left = left, right, f_right
            right = low + ratio * (high - low)
            f_right = f(x + right * d)
    return (low + high) / 2


def frank_wolfe(f, grad, lmo, x0, eps):
    x = x0
    for _ in range(1000):
        g = grad(x)
        d = lmo(g) - x
        gap = -g @ d
        if gap <= eps:
            break
        x = x + golden(f, x, d) * d
    return x
