"""Keeps the first Hessian, with backtracking."""

import numpy as np


def newton(f, grad, hess, x0, eps):
    x = x0
    inverse = np.linalg.inv(hess(x0))
    for _ in range(5000):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        p = -inverse @ g
        while grad(x + p) @ p > -0.5 * (g @ p):
            p /= 2
        x = x + p
    return x
