"""Gradient descent with a constant step, from one estimate of the top curvature."""

import numpy as np


def steepest_descent(f, grad, x0, eps):
    x, g = x0, grad(x0)
    curvature = np.array([(grad(x + h) - g) / 1e-5 for h in 1e-5 * np.eye(len(x))])
    alpha = 1 / np.linalg.norm(curvature, 2)
    while np.linalg.norm(g) > eps:
        x = x - alpha * g
        g = grad(x)
    return x
