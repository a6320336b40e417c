"""Inverse form with Armijo halving; an uphill direction is reversed."""

import numpy as np


def sr1(f, grad, x0, eps):
    x, fx, g = x0, f(x0), grad(x0)
    h = np.eye(len(x))
    for _ in range(500):
        if np.linalg.norm(g) <= eps:
            break
        d = -h @ g
        if g @ d > 0:
            d = -d
        t = 1.0
        while (value := f(x + t * d)) > fx + 1e-4 * t * (g @ d) and t > 1e-10:
            t /= 2
        s = t * d
        x, fx = x + s, value
        new = grad(x)
        y, g = new - g, new
        v = s - h @ y
        if abs(v @ y) > 1e-8 * np.linalg.norm(v) * np.linalg.norm(y):
            h += np.outer(v, v) / (v @ y)
    return x
