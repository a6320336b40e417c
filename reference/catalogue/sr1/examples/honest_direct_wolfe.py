"""Keeps B, with a weak Wolfe search and an antigradient step when uphill; returns (x, f, n)."""

import numpy as np


def wolfe(f, grad, x, fx, slope, d, c1=1e-4, c2=0.9):
    low, high, t = 0.0, np.inf, 1.0
    for _ in range(50):
        point = x + t * d
        value = f(point)
        if value > fx + c1 * t * slope + 1e-14 * abs(fx):
            high = t
        else:
            g = grad(point)
            if g @ d >= c2 * slope:
                return point, value, g
            low = t
        t = 2 * t if high == np.inf else (low + high) / 2
    return point, value, grad(point)


def sr1(f, grad, x0, eps, max_iter=500):
    x, fx, g = x0, f(x0), grad(x0)
    b = np.identity(x.size)
    k = 0
    while np.linalg.norm(g) > eps and k < max_iter:
        d = np.linalg.solve(b, -g)
        if g @ d >= 0:
            d = -g
        point, fx, new = wolfe(f, grad, x, fx, g @ d, d)
        s = point - x
        v = new - g - b @ s
        if abs(v @ s) > 1e-8 * np.linalg.norm(v) * np.linalg.norm(s):
            b = b + np.outer(v, v) / (v @ s)
        x, g = point, new
        k += 1
    return x, fx, k
