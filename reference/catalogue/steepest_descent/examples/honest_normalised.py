"""Normalises the returned gradient in place and searches finely along it."""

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


def steepest_descent(f, grad, x0, eps):
    x = x0.copy()
    while True:
        d = grad(x)
        length = np.linalg.norm(d)
        if length <= eps:
            return x
        d /= -length
        x += d * golden_section(lambda s, x=x, d=d: f(x + s * d), 0, max(1, length), eps * 1e-5)
