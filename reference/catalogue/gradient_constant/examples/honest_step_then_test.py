"""The step 1.5/L on columns, testing after the step."""

import numpy as np


def gradient_constant(grad, x0, eps, L):
    x = x0.reshape(-1, 1)
    g = grad(x)
    while True:
        x = x - 1.5 / L * g
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            return {"x": x}
