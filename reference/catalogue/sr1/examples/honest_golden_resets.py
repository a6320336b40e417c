"""Column vectors, golden section on [0, 2], and a reset every n steps or when uphill."""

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


def sr1(f, grad, x0, eps):
    n = len(x0)
    x, g = x0.reshape(n, 1), grad(x0).reshape(n, 1)
    h = np.eye(n)
    for k in range(500):
        if np.linalg.norm(g) <= eps:
            break
        if k % n == 0 or (g.T @ h @ g).item() <= 0:
            h = np.eye(n)
        d = -h @ g
        s = golden(lambda t, x=x, d=d: f((x + t * d).ravel()), 0, 2) * d
        x = x + s
        new = grad(x.ravel()).reshape(n, 1)
        y, g = new - g, new
        v = s - h @ y
        denominator = (v.T @ y).item()
        if abs(denominator) > 1e-8 * np.linalg.norm(v) * np.linalg.norm(y):
            h = h + v @ v.T / denominator
    return x.ravel()
