"""Starts each search afresh and stores the accepted value."""

import numpy as np


def gradient_splitting(f, grad, x0, eps, alpha0, beta):
    x, fx = x0, f(x0)
    while np.linalg.norm(g := grad(x)) > eps:
        alpha = alpha0
        while True:
            value = f(x - alpha * g)
            if value < fx:
                break
            alpha *= beta
        x, fx = x - alpha * g, value
    return x
