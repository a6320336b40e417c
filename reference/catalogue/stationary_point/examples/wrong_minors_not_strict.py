"""Sylvester's test with ≥ in place of >.

Finding: leading-minors
"""

import numpy as np


def stationary_point(g, H):
    if np.abs(g).max() > 1e-8:
        return "not stationary"
    minors = [np.linalg.det(H[: k + 1, : k + 1]) for k in range(len(g))]
    if all(m >= -1e-8 for m in minors):
        return "minimum"
    if all((-1) ** (k + 1) * m >= -1e-8 for k, m in enumerate(minors)):
        return "maximum"
    return "saddle"
