"""The rule with t, restarted when the momentum points uphill."""

import numpy as np


def nesterov(grad, x0, eps, mu, L):
    x, y, t = x0, x0, 1.0
    while np.linalg.norm(g := grad(y)) > eps:
        new = y - g / L
        if g @ (new - x) > 0:
            t = 1.0
        following = (1 + np.sqrt(1 + 4 * t * t)) / 2
        y = new + (t - 1) / following * (new - x)
        x, t = new, following
    return y
