"""Inverse form with golden section on [0, 10] and a reset every n steps; returns (x, path)."""

import numpy as np


def golden(phi, a, b, tol=1e-6):
    ratio = (5**0.5 - 1) / 2
    left, right = b - ratio * (b - a), a + ratio * (b - a)
    f_left, f_right = phi(left), phi(right)
    while b - a > tol:
        if f_left < f_right:
            b, right, f_right = right, left, f_left
            left = b - ratio * (b - a)
            f_left = phi(left)
        else:
            a, left, f_left = left, right, f_right
            right = a + ratio * (b - a)
            f_right = phi(right)
    return (a + b) / 2


def dfp(f, grad, x0, eps):
    x, g = x0, grad(x0)
    path = [x]
    for k in range(500):
        if np.linalg.norm(g) <= eps:
            break
        if k % len(x) == 0:
            h = np.eye(len(x))
        d = -h.dot(g)
        s = golden(lambda t, x=x, d=d: f(x + t * d), 0, 10) * d
        x = x + s
        new = grad(x)
        y, g = new - g, new
        hy = h.dot(y)
        if s.dot(y) > 0:
            h = h + np.outer(s, s) / s.dot(y) - np.outer(hy, hy) / y.dot(hy)
        path.append(x)
    return x, path
