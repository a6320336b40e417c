"""Projects the gradient in place of the new point.

Finding: projects-gradient
"""

import numpy as np


def projected_gradient(f, grad, project, x0, eps):
    x, alpha = x0, 0.1
    for _ in range(15):
        y = x - alpha * project(grad(x))
        if np.linalg.norm(y - x) <= alpha * eps:
            break
        x = y
    return x
