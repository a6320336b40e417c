"""A constant step, stopping on its scaled length."""

import numpy as np


def projected_gradient(f, grad, project, x0, eps, alpha=0.05):
    for _ in range(5000):
        y = project(x0 - alpha * grad(x0))
        if np.linalg.norm(y - x0) <= alpha * eps:
            break
        x0[:] = y
    return x0
