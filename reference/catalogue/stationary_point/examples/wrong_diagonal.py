"""Reads the signs from the diagonal.

Finding: diagonal-only
"""

import numpy as np


def stationary_point(g, H):
    if not np.allclose(g, 0):
        return "not stationary"
    d = np.diag(H)
    if d.min() > 0:
        return "minimum"
    if d.max() < 0:
        return "maximum"
    return "saddle" if d.min() < 0 < d.max() else "undecided"
