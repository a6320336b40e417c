"""Asks for the gradient in a test and again in the step.

Finding: repeated-evaluations
"""

import numpy as np


def proximal_gradient(grad, prox, x0, steps, L):
    x = x0
    for _ in range(steps):
        if np.linalg.norm(grad(x)) < 1e-12:
            break
        x = prox(x - grad(x) / L, 1 / L)
    return x
