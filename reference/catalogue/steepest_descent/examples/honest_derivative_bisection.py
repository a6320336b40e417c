"""Bisection on the derivative along the ray; never calls f."""

import numpy as np


def bisect_slope(grad, x, p):
    lo, hi = 0.0, 1.0
    while hi - lo > 1e-3 * hi:
        t = (lo + hi) / 2
        if np.dot(grad(x + t * p), p) > 0:
            hi = t
        else:
            lo = t
    return (lo + hi) / 2


def steepest_descent(f, grad, x0, eps):
    x = x0
    for _ in range(10000):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        alpha = bisect_slope(grad, x, -g)
        x = x - alpha * g
    return x
