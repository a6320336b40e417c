"""Coordinate descent."""

import numpy as np


def conjugate_directions(grad, H, x0):
    x = np.array(x0)
    for i in list(range(len(x))) * 10:
        x[i] -= grad(x)[i] / H[i, i]
    return x
