"""Calls every singular Hessian undecided.

Finding: leading-minors
"""

import numpy as np


def stationary_point(g, H):
    if np.linalg.norm(g) > 1e-8:
        return "not stationary"
    if abs(np.linalg.det(H)) < 1e-8:
        return "undecided"
    positive = np.sum(np.linalg.eigvalsh(H) > 0)
    return {len(g): "minimum", 0: "maximum"}.get(positive, "saddle")
