"""A cautious step along the gradient mapping, on columns."""

import numpy as np


def proximal_gradient(grad, prox, x0, steps, L):
    t = 0.5 / L
    x = np.reshape(x0, (-1, 1))
    for _ in range(steps):
        mapping = (x - prox(x - t * grad(x), t)) / t
        x = x - t * mapping
    return x.ravel()
