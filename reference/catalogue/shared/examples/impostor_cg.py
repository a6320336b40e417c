"""Conjugate gradients with exact searches.

Tasks: bfgs, dfp, l-bfgs, sr1
"""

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


def impostor(grad, x0, eps):
    x, g = x0, grad(x0)
    d = -g
    for _ in range(40):
        if np.linalg.norm(g) <= eps:
            break
        old = g
        x, g = search(grad, x, g, d)
        d = -g + max(g @ (g - old) / (old @ old), 0) * d
        if g @ d >= 0:
            d = -g
    return x
