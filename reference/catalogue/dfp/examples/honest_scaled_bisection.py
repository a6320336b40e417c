"""Starts from I/|g|, brackets the step and bisects the derivative, in place; never calls f."""

import numpy as np


def exact_step(grad, x, d, tol=1e-5):
    low, high = 0.0, 1.0
    while grad(x + high * d) @ d < 0:
        low, high = high, 2 * high
    for _ in range(60):
        middle = (low + high) / 2
        if high - low < tol * high:
            break
        if grad(x + middle * d) @ d < 0:
            low = middle
        else:
            high = middle
    return middle


def dfp(f, grad, x0, eps):
    g = grad(x0)
    h = np.eye(len(x0)) / max(np.linalg.norm(g), eps)
    for _ in range(300):
        if np.linalg.norm(g) < eps:
            break
        s = -h @ g
        s *= exact_step(grad, x0, s)
        x0 += s
        old, g = g, grad(x0)
        y = g - old
        hy = h @ y
        h += np.outer(s, s / (s @ y))
        h -= np.outer(hy, hy / (y @ hy))
    return x0
