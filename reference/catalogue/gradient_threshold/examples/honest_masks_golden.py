"""Starts from rule 1 each time, with a golden-section search."""

import numpy as np


def golden(f, x, d, a, b, tol=1e-5):
    r = (5**0.5 - 1) / 2
    y, z = b - r * (b - a), a + r * (b - a)
    fy, fz = f(x + y * d), f(x + z * d)
    while b - a > tol:
        if fy < fz:
            b, z, fz = z, y, fy
            y = b - r * (b - a)
            fy = f(x + y * d)
        else:
            a, y, fy = y, z, fz
            z = a + r * (b - a)
            fz = f(x + z * d)
    return (a + b) / 2


def gradient_threshold(f, grad, x0, eps, low, high):
    x = x0
    while np.linalg.norm(g := grad(x)) > eps:
        mask = abs(g) >= high
        if not mask.any():
            mask = abs(g) > low
        d = -g * mask if mask.any() else -g
        x = x + golden(f, x, d, 0, 1) * d
    return x
