"""Newton steps from differences of the gradient."""

import numpy as np


def minimise(value, slope, x, eps):
    g = slope(x)
    for _ in range(1000):
        if np.linalg.norm(g) <= eps:
            break
        H = np.array([slope(x + e) - g for e in 1e-9 * np.eye(len(x))]) / 1e-9
        w, V = np.linalg.eigh((H + H.T) / 2)
        p = -V @ (V.T @ g / np.maximum(abs(w), 1e-3))
        t, fx = 1.0, value(x)
        while not value(x + t * p) <= fx + 0.1 * t * (g @ p) and t > 1e-14:
            t /= 2
        x = x + t * p
        g = slope(x)
    return x


def penalty(f, grad, cons, cons_jac, x0, eps, factor=20):
    def value(x):
        return f(x) + t / 2 * np.sum(np.maximum(cons(x), 0) ** 2)

    def slope(x):
        return grad(x) + t * np.maximum(cons(x), 0) @ cons_jac(x)

    x, t = x0, 10.0
    for _ in range(40):
        x = minimise(value, slope, x, eps)
        if max(cons(x)) <= eps:
            break
        t *= factor
    return x, f(x)
