"""Steepest descent, with one product for the length of its step."""

import numpy as np


def solve(hessvec, x, g):
    return -(g @ g) / abs(g @ hessvec(x, g)) * g


def truncated_newton(f, grad, hessvec, x0, eps):
    x = x0
    for _ in range(200):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        d = solve(hessvec, x, g)
        t, value = 1.0, f(x)
        while t > 1e-8 and f(x + t * d) > value + 1e-4 * t * (g @ d):
            t /= 2
        x = x + t * d
    return x
