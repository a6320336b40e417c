"""The diagonal at the start and a golden-section search."""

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


def gradient_scaled(f, grad, hess, x0, eps):
    x, scale = x0, np.diag(1 / np.diag(hess(x0)))
    while np.linalg.norm(g := grad(x)) > eps:
        d = -scale @ g
        x = x + golden(f, x, d, 0, 3, 1e-3) * d
    return x, f(x)
