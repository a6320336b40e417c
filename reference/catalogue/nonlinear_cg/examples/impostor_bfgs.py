"""BFGS with exact searches."""

import numpy as np


def search(grad, x, g, d):
    """The secant method on the slope along d."""
    a, slope_a, b = 0.0, g @ d, 0.05
    for _ in range(8):
        new = grad(x + b * d)
        if abs(new @ d) <= 1e-4 * abs(g @ d) or new @ d == slope_a:
            break
        a, slope_a, b = b, new @ d, b - (new @ d) * (b - a) / (new @ d - slope_a)
    else:
        new = grad(x + b * d)
    return x + b * d, new


def nonlinear_cg(f, grad, x0, eps):
    x, g, h = x0, grad(x0), np.eye(len(x0))
    for _ in range(30):
        if np.linalg.norm(g) <= eps:
            break
        d = -h @ g
        if not g @ d < 0:
            d, h = -g, np.eye(len(x))
        x_new, g_new = search(grad, x, g, d)
        s, y = x_new - x, g_new - g
        v = np.eye(len(x)) - np.outer(s, y) / (s @ y)
        h = v @ h @ v.T + np.outer(s, s) / (s @ y)
        x, g = x_new, g_new
    return x
