"""BFGS with Armijo's rule.

Tasks: dfp, sr1
"""

import numpy as np


def search(f, x, g, d):
    alpha, value = 1.0, f(x)
    while alpha > 1e-6 and f(x + alpha * d) > value + 1e-4 * alpha * (g @ d):
        alpha /= 2
    return x + alpha * d


def impostor(f, grad, x0, eps):
    x, g, h = x0, grad(x0), np.eye(len(x0))
    for _ in range(30):
        if np.linalg.norm(g) <= eps:
            break
        d = -h @ g
        if not g @ d < 0:
            d, h = -g, np.eye(len(x))
        x_new = search(f, x, g, d)
        g_new = grad(x_new)
        s, y = x_new - x, g_new - g
        v = np.eye(len(x)) - np.outer(s, y) / (s @ y)
        h = v @ h @ v.T + np.outer(s, s) / (s @ y)
        x, g = x_new, g_new
    return x
