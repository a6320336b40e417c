"""Minimises without the constraint and projects at the end.

Finding: wrong-method
"""

import numpy as np


def projected_gradient(f, grad, project, x0, eps):
    x, alpha = x0, 0.1
    for _ in range(60):
        y = x - alpha * grad(x)
        if np.linalg.norm(y - x) <= alpha * eps:
            break
        x = y
    return project(x)
