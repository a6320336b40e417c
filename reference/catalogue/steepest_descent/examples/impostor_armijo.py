"""Gradient descent with Armijo backtracking."""

import numpy as np


def steepest_descent(f, grad, x0, eps):
    x = x0
    for _ in range(10000):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        alpha, fx = 1.0, f(x)
        while f(x - alpha * g) > fx - 0.3 * alpha * (g @ g):
            alpha /= 2
        x = x - alpha * g
    return x
