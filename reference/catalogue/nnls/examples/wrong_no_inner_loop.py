"""Adds indices and never removes one.

Finding: never-removed
"""

import numpy as np


def nnls(A, b):
    x, free = np.zeros(A.shape[1]), []
    for _ in range(A.shape[1]):
        w = A.T @ (b - A @ x)
        if w.max() < 1e-10:
            break
        free.append(w.argmax())
        x[free] = np.linalg.lstsq(A[:, free], b, rcond=None)[0]
    return x
