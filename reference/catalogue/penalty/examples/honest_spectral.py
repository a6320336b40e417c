"""Gradient descent with Barzilai-Borwein steps."""

import numpy as np


def minimise(value, slope, x, eps):
    g, t, values = slope(x), 1.0, [value(x)]
    for _ in range(5000):
        if np.linalg.norm(g) <= eps:
            break
        while not (fy := value(x - t * g)) <= max(values[-10:]) - 1e-4 * t * (g @ g):
            t /= 2
        values.append(fy)
        x = x - t * g
        new = slope(x)
        curve = g @ (g - new)
        t, g = (t * (g @ g) / curve if curve > 0 else 1.0), new
    return x


def penalty(f, grad, cons, cons_jac, x0, eps, factor=4):
    def value(x):
        return f(x) + t * np.sum(np.maximum(cons(x), 0) ** 2)

    def slope(x):
        return grad(x) + 2 * t * np.maximum(cons(x), 0) @ cons_jac(x)

    x, t = x0, 0.5
    for _ in range(40):
        x = minimise(value, slope, x, eps)
        if max(cons(x)) <= eps:
            break
        t *= factor
    return {"x": x}
