"""One Newton step."""

import numpy as np


def conjugate_directions(grad, H, x0):
    return x0 - np.linalg.solve(H, grad(x0))
