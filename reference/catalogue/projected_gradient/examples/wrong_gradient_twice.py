"""Asks for the gradient in the test and again in the step.

Finding: repeated-evaluations
"""

import numpy as np


def projected_gradient(f, grad, project, x0, eps):
    x, alpha = x0, 0.1
    for _ in range(60):
        if np.linalg.norm(x - project(x - grad(x))) <= eps:
            break
        x = project(x - alpha * grad(x))
    return x
