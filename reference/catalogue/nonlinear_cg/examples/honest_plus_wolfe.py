"""Polak-Ribiere clipped at zero, a strong Wolfe search and a descent check; returns (x, f, n)."""

import numpy as np


def wolfe(f, grad, x, fx, slope, d, c1=1e-4, c2=0.1):
    low, high, t = 0.0, np.inf, 1.0
    for _ in range(50):
        point = x + t * d
        value = f(point)
        if value > fx + c1 * t * slope + 1e-14 * abs(fx):
            high = t
        else:
            g = grad(point)
            if abs(g @ d) <= -c2 * slope:
                return point, value, g
            low, high = (low, t) if g @ d > 0 else (t, high)
        t = 2 * t if high == np.inf else (low + high) / 2
    return point, value, grad(point)


def nonlinear_cg(f, grad, x0, eps):
    x, fx, g = x0, f(x0), grad(x0)
    d = -g
    k = 0
    while np.linalg.norm(g) > eps and k < 1000:
        x, fx, new = wolfe(f, grad, x, fx, g @ d, d)
        beta = max(0.0, new @ (new - g) / (g @ g))
        g, d = new, beta * d - new
        if g @ d >= 0:
            d = -g
        k += 1
    return x, fx, k
