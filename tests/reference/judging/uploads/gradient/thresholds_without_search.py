# task: gradient-threshold
# expect: at-most 85 first no-search no-finding wrong-method
# why: The coordinates are right, but every step has the multiplier 0.1 and f is never asked.
import numpy as np


def gradient_threshold(f, grad, x0, eps, low, high):
    x = x0
    while np.linalg.norm(g := grad(x)) > eps:
        x = x - 0.1 * g * next(s for s in (abs(g) >= high, abs(g) > low, g != 0) if s.any())
    return x
