"""The form with line searches: golden section along each axis, and then along the pattern."""

import numpy as np

RATIO = (5**0.5 - 1) / 2


def search(f, x, d, reach):
    low, high = -reach, reach
    left, right = high - RATIO * (high - low), low + RATIO * (high - low)
    f_left, f_right = f(x + left * d), f(x + right * d)
    while high - low > 2e-3 * reach:
        if f_left < f_right:
            high, right, f_right = right, left, f_left
            left = high - RATIO * (high - low)
            f_left = f(x + left * d)
        else:
            low, left, f_left = left, right, f_right
            right = low + RATIO * (high - low)
            f_right = f(x + right * d)
    return x + (low + high) / 2 * d


def hooke_jeeves(f, x0, eps):
    base, y, reach = x0, x0, 2.0
    while True:
        for axis in np.eye(len(x0)):
            y = search(f, y, axis, reach)
        pattern, base = y - base, y
        if np.linalg.norm(pattern) <= eps:
            return base
        reach = min(2.0, 3 * np.linalg.norm(pattern))
        y = search(f, base, pattern, 3.0)
