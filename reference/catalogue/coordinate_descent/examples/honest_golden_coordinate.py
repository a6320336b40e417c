"""Golden section over the coordinate itself, tested after each sweep."""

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


def coordinate_descent(f, grad, x0, eps):
    x = x0
    while np.linalg.norm(grad(x)) > eps:
        for e in np.eye(len(x)):
            x = x + golden(f, x, e, -2, 2, 1e-8) * e
    return x
