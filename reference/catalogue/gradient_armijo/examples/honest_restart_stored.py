"""Starts each search afresh and stores the accepted value."""

import numpy as np


def gradient_armijo(f, grad, x0, eps, alpha0, c1, beta):
    x, fx = x0, f(x0)
    while np.linalg.norm(g := grad(x)) > eps:
        alpha = alpha0
        while True:
            value = f(x - alpha * g)
            if value <= fx - c1 * alpha * np.dot(g, g):
                break
            alpha *= beta
        x, fx = x - alpha * g, value
    return x
