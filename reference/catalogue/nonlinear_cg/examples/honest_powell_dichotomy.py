"""Fletcher-Reeves with Powell's restarts and three-point halving, in place; returns a dict."""

import numpy as np


def halving(f, x, d):
    t, half = 0.5, 0.5
    best = f(x + t * d)
    while half > 1e-3 * t and half > 1e-10:
        half /= 2
        for trial in (t - half, t + half):
            value = f(x + trial * d)
            if value < best:
                t, best = trial, value
                break
    return t


def nonlinear_cg(f, grad, x0, eps, overlap=0.2):
    g = grad(x0)
    d = -g
    for _ in range(1000):
        if np.linalg.norm(g) < eps:
            break
        x0 += halving(f, x0, d) * d
        old, g = g, grad(x0)
        if abs(g @ old) >= overlap * (g @ g):
            d[:] = 0
        d *= (np.linalg.norm(g) / np.linalg.norm(old)) ** 2
        d -= g
    return {"x": x0, "fun": f(x0)}
