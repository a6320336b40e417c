"""The plain step with a fresh diagonal, in place."""

import numpy as np


def gradient_scaled(f, grad, hess, x0, eps):
    while np.linalg.norm(g := grad(x0)) > eps:
        x0 -= g / np.diag(hess(x0))
    return x0
