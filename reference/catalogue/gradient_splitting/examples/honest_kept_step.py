"""Keeps the last step, recomputes f at each trial and updates in place."""

import numpy as np


def gradient_splitting(f, grad, x0, eps, alpha0, beta):
    alpha = alpha0
    g = grad(x0)
    while np.linalg.norm(g) > eps:
        if f(x0 - alpha * g) < f(x0):
            x0 -= alpha * g
            g = grad(x0)
        else:
            alpha *= beta
    return x0, f(x0)
