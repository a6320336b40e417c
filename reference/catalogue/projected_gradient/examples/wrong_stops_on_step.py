"""Stops on the length of the step, not divided by alpha.

Finding: stopped-early
"""

import numpy as np


def projected_gradient(f, grad, project, x0, eps):
    x, alpha = x0, 0.05
    for _ in range(60):
        y = project(x - alpha * grad(x))
        if np.linalg.norm(y - x) <= eps:
            break
        x = y
    return x
