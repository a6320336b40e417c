"""Product form, rescaled before the first update, with a strong Wolfe search; returns (x, f, n)."""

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
            if abs(g @ d) <= -c2 * slope:
                return point, value, g
            low, high = (low, t) if g @ d > 0 else (t, high)
        t = 2 * t if high == np.inf else (low + high) / 2
    return point, value, grad(point)


def bfgs(f, grad, x0, eps, max_iter=500):
    x, fx, g = x0, f(x0), grad(x0)
    h = eye = np.eye(len(x))
    k = 0
    while np.linalg.norm(g) > eps and k < max_iter:
        d = -h @ g
        point, fx, new = wolfe(f, grad, x, fx, g @ d, d)
        s, y = point - x, new - g
        if k == 0:
            h = (s @ y) / (y @ y) * eye
        if s @ y > 0:
            left = eye - np.outer(s, y) / (s @ y)
            h = left @ h @ left.T + np.outer(s, s) / (s @ y)
        x, g = point, new
        k += 1
    return x, fx, k
