"""Clips the ordinary solution.

Finding: clipped
"""

import numpy as np


def nnls(A, b):
    return np.maximum(np.linalg.lstsq(A, b, rcond=None)[0], 0)
