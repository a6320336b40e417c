"""A Wolfe search from the full step that reuses its last gradient; returns a dict."""

import math

import numpy as np


def wolfe(f, grad, x, p, slope, c1=1e-4, c2=0.9):
    lo, hi, t, fx = 0, math.inf, 1.0, f(x)
    for _ in range(30):
        trial = x + t * p
        g = grad(trial)
        if f(trial) > fx + c1 * t * slope + 1e-14 * abs(fx):
            hi = t
        elif g @ p < c2 * slope:
            lo = t
        else:
            break
        t = 2 * t if math.isinf(hi) else (lo + hi) / 2
    return trial, g


def newton(f, grad, hess, x0, eps):
    x, g = x0, grad(x0)
    while np.linalg.norm(g) > eps:
        p = -np.linalg.solve(hess(x), g)
        x, g = wolfe(f, grad, x, p, g @ p)
    return {"x": x, "gradient": g}
