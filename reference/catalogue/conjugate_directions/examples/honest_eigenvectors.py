"""Steps along the eigenvectors of H, largest eigenvalue first, updating x0 in place."""

import numpy as np


def conjugate_directions(grad, H, x0):
    values, vectors = np.linalg.eigh(H)
    for i in reversed(range(len(x0))):
        s = vectors[:, i]
        x0 -= np.dot(grad(x0), s) / values[i] * s
    return x0
