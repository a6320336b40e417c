"""Polak-Ribiere conjugate gradients with an exact search."""

import math

import numpy as np


def golden_section(f, a, b, eps):
    tau = (math.sqrt(5) - 1) / 2
    x1, x2 = b - tau * (b - a), a + tau * (b - a)
    f1, f2 = f(x1), f(x2)
    while b - a > eps:
        if f1 <= f2:
            b, x2, f2 = x2, x1, f1
            x1 = b - tau * (b - a)
            f1 = f(x1)
        else:
            a, x1, f1 = x1, x2, f2
            x2 = a + tau * (b - a)
            f2 = f(x2)
    return (a + b) / 2


def line_search(phi, step=1e-3):
    lo, mid, hi = 0, 0, step
    previous, current = phi(0), phi(hi)
    while current < previous:
        lo, mid, hi = mid, hi, 2 * hi
        previous, current = current, phi(hi)
    return golden_section(phi, lo, hi, 1e-4 * hi)


def steepest_descent(f, grad, x0, eps):
    x, g = x0, grad(x0)
    p = -g
    while np.linalg.norm(g) > eps:
        x = x + line_search(lambda t, x=x, p=p: f(x + t * p)) * p
        old, g = g, grad(x)
        p = -g + max(0, g @ (g - old) / (old @ old)) * p
    return x
