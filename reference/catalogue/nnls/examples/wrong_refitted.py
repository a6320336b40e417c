"""Fits again on the columns whose ordinary coefficients are positive.

Finding: clipped
"""

import numpy as np


def nnls(A, b):
    keep = np.linalg.lstsq(A, b, rcond=None)[0] > 0
    x = np.zeros(A.shape[1])
    x[keep] = np.linalg.lstsq(A[:, keep], b, rcond=None)[0]
    return np.maximum(x, 0)
