"""The step 1.9/L, with a history."""

import numpy as np


def gradient_constant(grad, x0, eps, L, max_iter=10000):
    path = [x0]
    for _ in range(max_iter):
        g = grad(path[-1])
        if np.linalg.norm(g) < eps:
            break
        g *= 1.9 / L
        path.append(path[-1] - g)
    return path[-1], path
