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


def barrier(f, grad, cons, cons_jac, x0, eps, factor=4):
    def value(x):
        c = cons(x)
        return f(x) - np.log(-c).sum() / t if c.max() < 0 else np.inf

    def slope(x):
        return grad(x) - (1 / cons(x)) @ cons_jac(x) / t

    x, t = x0, 0.5
    for _ in range(40):
        x = minimise(value, slope, x, eps)
        if len(cons(x)) / t <= eps:
            break
        t *= factor
    return {"x": x}
