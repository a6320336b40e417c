"""BFGS."""

import numpy as np


def minimise(value, slope, x, eps):
    g = slope(x)
    H = np.eye(len(x))
    for _ in range(1000):
        if np.linalg.norm(g) <= eps:
            break
        p = -H @ g
        t, fx = 1.0, value(x)
        while not value(x + t * p) <= fx + 0.0001 * t * (g @ p) and t > 1e-14:
            t /= 2
        s = t * p
        x = x + s
        new = slope(x)
        y, g = new - g, new
        if s @ y > 0:
            V = np.eye(len(x)) - np.outer(s, y) / (s @ y)
            H = V @ H @ V.T + np.outer(s, s) / (s @ y)
    return x


def penalty(f, grad, cons, cons_jac, x0, eps, factor=10):
    def value(x):
        return f(x) + t * np.sum(np.maximum(cons(x), 0) ** 2)

    def slope(x):
        return grad(x) + 2 * t * np.maximum(cons(x), 0) @ cons_jac(x)

    x, t = x0, 1.0
    for _ in range(40):
        x = minimise(value, slope, x, eps)
        if max(cons(x)) <= eps:
            break
        t *= factor
    return x
