"""Takes the first step that lowers f enough.

Finding: loose-search
"""

import numpy as np


def search(f, x, g, d):
    alpha, value = 1.0, f(x)
    while alpha > 1e-6 and f(x + alpha * d) > value + 1e-4 * alpha * (g @ d):
        alpha /= 2
    return x + alpha * d


def nonlinear_cg(f, grad, x0, eps):
    x, g = x0, grad(x0)
    d = -g
    for _ in range(30):
        if np.linalg.norm(g) <= eps:
            break
        old = g
        x = search(f, x, g, d)
        g = grad(x)
        d = -g + (g @ g) / (old @ old) * d
        if g @ d >= 0:
            d = -g
    return x
