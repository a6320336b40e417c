"""A Newton step cut into n pieces."""

import numpy as np


def conjugate_directions(grad, H, x0):
    x = x0
    for left in range(len(x0), 0, -1):
        x = x - np.linalg.solve(H, grad(x)) / left
    return x
