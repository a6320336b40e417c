"""Each solve starts from the last direction, and gives way to −g if it fails."""

import numpy as np


def solve(times, b, d, eta):
    r = b - times(d)
    p = r
    while np.linalg.norm(r) > eta * np.linalg.norm(b):
        hp = times(p)
        if p @ hp <= 0:
            return b
        alpha = (r @ p) / (p @ hp)
        d, r = d + alpha * p, r - alpha * hp
        p = r - (r @ hp) / (p @ hp) * p
    return d if d @ b > 0 else b


def truncated_newton(f, grad, hessvec, x0, eps):
    x, g = x0, grad(x0)
    d = -g
    while (length := np.linalg.norm(g)) > eps:
        d = solve(lambda v, x=x: hessvec(x, v), -g, d, min(0.1, length))
        t, value = 1.0, f(x)
        while f(x + t * d) > value + 0.01 * t * (g @ d):
            t *= 0.6
        x = x + t * d
        g = grad(x)
    return x
