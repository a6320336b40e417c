"""Keeps B and solves for the direction, with a strong Wolfe search; returns a dict."""

import numpy as np


def wolfe(f, grad, x, fx, slope, d, c1=1e-4, c2=0.5):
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


def dfp(f, grad, x0, eps):
    x, fx, g = x0, f(x0), grad(x0)
    b = eye = np.eye(len(x))
    for _ in range(500):
        if np.linalg.norm(g) <= eps:
            break
        d = -np.linalg.solve(b, g)
        if g @ d >= 0:
            b, d = eye, -g
        point, fx, new = wolfe(f, grad, x, fx, g @ d, d)
        s, y = point - x, new - g
        if s @ y > 0:
            left = eye - np.outer(y, s) / (s @ y)
            b = left @ b @ left.T + np.outer(y, y) / (s @ y)
        x, g = point, new
    return {"x": x, "fun": fx}
