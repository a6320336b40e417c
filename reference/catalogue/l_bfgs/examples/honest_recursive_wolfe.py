"""A recursion from the identity, and a weak Wolfe search by bisection."""

import numpy as np


def times_inverse(v, pairs):
    if not pairs:
        return v
    s, y = pairs[-1]
    z = times_inverse(v - (s @ v) / (y @ s) * y, pairs[:-1])
    return z + (s @ v - y @ z) / (y @ s) * s


def wolfe(f, grad, x, g, d):
    low, high, t, value = 0.0, np.inf, 1.0, f(x)
    for _ in range(50):
        if f(x + t * d) > value + 1e-4 * t * (g @ d):
            high = t
        elif (new := grad(x + t * d)) @ d < 0.9 * (g @ d):
            low = t
        else:
            return x + t * d, new
        t = 2 * t if high == np.inf else (low + high) / 2
    return x + t * d, grad(x + t * d)


def l_bfgs(f, grad, x0, eps, m):
    x, g, pairs = x0, grad(x0), []
    while np.linalg.norm(g) > eps:
        point, new = wolfe(f, grad, x, g, times_inverse(-g, pairs))
        pairs = [*pairs, (point - x, new - g)][-m:]
        x, g = point, new
    return x
