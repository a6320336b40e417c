"""Never returns to an earlier stage; halves with c = 0.5."""

import numpy as np


def gradient_threshold(f, grad, x0, eps, low, high):
    g = grad(x0)
    for rule in (lambda v: v >= high, lambda v: v > low, lambda v: v >= 0):
        while np.linalg.norm(g) > eps and rule(abs(g)).any():
            d, t, fx = np.where(rule(abs(g)), -g, 0), 1, f(x0)
            while f(x0 + t * d) > fx - 0.5 * t * (d @ d):
                t /= 2
            x0 += t * d
            g = grad(x0)
    return x0, f(x0)
