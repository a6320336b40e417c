"""Newton's method on a matrix built from n products."""

import numpy as np


def solve(hessvec, x, g):
    values, axes = np.linalg.eigh([hessvec(x, e) for e in np.eye(len(x))])
    return -axes @ (g @ axes / np.abs(values))


def truncated_newton(f, grad, hessvec, x0, eps):
    x = x0
    for _ in range(60):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        d = solve(hessvec, x, g)
        t, value = 1.0, f(x)
        while t > 1e-8 and f(x + t * d) > value + 1e-4 * t * (g @ d):
            t /= 2
        x = x + t * d
    return x
