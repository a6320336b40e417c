"""Steepest descent that takes its step length from the Hessian."""

import numpy as np


def newton(f, grad, hess, x0, eps):
    x = x0
    for _ in range(20000):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        p = -(g @ g) / (g @ hess(x) @ g) * g
        x = x + p
    return x
