"""Keeps B, from |g| I, and backtracks by safeguarded parabolas, updating x0 in place."""

import numpy as np


def bfgs(f, grad, x0, eps):
    fx, g = f(x0), grad(x0)
    b = np.linalg.norm(g) * np.eye(len(x0))
    for _ in range(500):
        if np.linalg.norm(g) <= eps:
            break
        d = -np.linalg.inv(b) @ g
        slope, t = g @ d, 1.0
        while (value := f(x0 + t * d)) > fx + 1e-4 * t * slope and t > 1e-10:
            vertex = -slope * t**2 / (2 * (value - fx - slope * t))
            t = np.clip(vertex, 0.1 * t, 0.5 * t)
        s = t * d
        x0 += s
        fx, old, g = value, g, grad(x0)
        y, bs = g - old, b @ s
        if s @ y > 1e-10 * np.linalg.norm(s) * np.linalg.norm(y):
            b += np.outer(y, y) / (s @ y) - np.outer(bs, bs) / (s @ bs)
    return x0
