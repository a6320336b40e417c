"""The projected heavy-ball method."""

import numpy as np


def projected_gradient(f, grad, project, x0, eps):
    x, before, alpha = x0, x0, 0.1
    for _ in range(60):
        g = grad(x)
        if np.linalg.norm(x - project(x - g)) <= eps:
            break
        x, before = project(x - alpha * g + 0.1 * (x - before)), x
    return x
