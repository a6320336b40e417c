"""A table keyed by the signs of the rounded eigenvalues."""

import numpy as np


def stationary_point(g, H):
    if not np.allclose(g, 0):
        return "not stationary"
    signs = {int(np.sign(round(v.real, 6))) for v in np.linalg.eigvals(H)}
    print("signs", signs)
    if {1, -1} <= signs:
        return "saddle"
    return {(1,): "minimum", (-1,): "maximum"}.get(tuple(signs), "undecided")
