"""Keeps the last step, recomputes f at each trial and updates in place."""

import numpy as np


def gradient_armijo(f, grad, x0, eps, alpha0, c1, beta):
    alpha = alpha0
    g = grad(x0)
    while np.linalg.norm(g) > eps:
        if f(x0 - alpha * g) <= f(x0) - c1 * alpha * np.dot(g, g):
            x0 -= alpha * g
            g = grad(x0)
        else:
            alpha *= beta
    return x0, f(x0)
