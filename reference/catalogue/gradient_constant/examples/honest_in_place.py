"""The step 1/L, updating the start in place."""

import numpy as np


def gradient_constant(grad, x0, eps, L):
    while np.linalg.norm(g := grad(x0)) > eps:
        x0 -= g / L
    return x0
