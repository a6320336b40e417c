"""Eisenstat and Walker's forcing term, and each residual from a product of its own."""

import numpy as np


def truncated_newton(f, grad, hessvec, x0, eps):
    x, g, eta = x0, grad(x0), 0.3
    while np.linalg.norm(g) > eps:
        d, r, p = np.zeros_like(g), -g, -g
        for _ in range(len(x) + 5):
            curvature = p @ hessvec(x, p)
            if curvature <= 0:
                break
            d = d + (r @ r) / curvature * p
            r, old = -g - hessvec(x, d), r
            if np.linalg.norm(r) <= max(eta * np.linalg.norm(g), eps / 2):
                break
            p = r + (r @ r) / (old @ old) * p
        if not d.any():
            d = -g / np.linalg.norm(g)
        value = f(x)
        while f(x + d) >= value:
            d = d / 3
        x, last = x + d, g
        g = grad(x)
        eta = min(0.3, 0.9 * (g @ g) / (last @ last))
    return x
