"""Stays with rule 3 once there, with a ternary search."""

import numpy as np


def gradient_threshold(f, grad, x0, eps, low, high):
    x, final = x0, False
    while np.linalg.norm(g := grad(x)) > eps:
        top = max(abs(g))
        final = final or top <= low
        if not final:
            g[abs(g) < high if top >= high else abs(g) <= low] = 0
        a, b = 0, 1
        while b - a > 0.01 * b:
            y, z = a + (b - a) / 3, b - (b - a) / 3
            a, b = (a, z) if f(x - y * g) < f(x - z * g) else (y, b)
        x = x - (a + b) / 2 * g
    return {"x": x}
