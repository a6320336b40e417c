"""Dichotomy on [0, 10], updating x0 in place and returning (x, f, steps)."""

import numpy as np


def dichotomy(f, a, b, eps):
    delta = eps / 4
    while b - a > eps:
        x1 = (a + b) / 2 - delta
        x2 = (a + b) / 2 + delta
        if f(x1) <= f(x2):
            b = x2
        else:
            a = x1
    return (a + b) / 2


def steepest_descent(f, grad, x0, eps, max_iter=5000):
    k = 0
    g = grad(x0)
    while np.sqrt(g @ g) > eps and k < max_iter:
        x0 -= dichotomy(lambda t, x=x0, g=g: f(x - t * g), 0, 10, 1e-5) * g
        g = grad(x0)
        k += 1
    return x0, f(x0), k
