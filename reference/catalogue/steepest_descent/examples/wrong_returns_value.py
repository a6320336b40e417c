"""Returns the least value instead of the point.

Finding: bad-return
"""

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
    x = x0
    for _ in range(10000):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        alpha = golden_section(lambda t, x=x, g=g: f(x - t * g), 0, 1, 1e-6)
        x = x - alpha * g
    return f(x)
