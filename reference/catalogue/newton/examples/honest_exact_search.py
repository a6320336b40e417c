"""Golden section on [0, 2] along the Newton direction."""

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


def newton(f, grad, hess, x0, eps):
    x = x0
    for _ in range(200):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        p = np.linalg.solve(hess(x), -g)
        if np.linalg.norm(p) <= eps:
            return x + p
        t = golden_section(lambda t, x=x, p=p: f(x + t * p), 0, 2, 1e-8)
        # Near the minimum rounding hides the differences in f, so a tie goes to the full step.
        full = f(x + p)
        if full - f(x + t * p) <= 1e-14 * max(1, abs(full)):
            t = 1
        x = x + t * p
    return x
