"""Looks at the Hessian alone.

Finding: gradient-ignored
"""

import numpy as np


def stationary_point(g, H):
    signs = set(np.sign(np.linalg.eigvalsh(H).round(8)))
    if {1, -1} <= signs:
        return "saddle"
    if 0 in signs:
        return "undecided"
    return "minimum" if 1 in signs else "maximum"
