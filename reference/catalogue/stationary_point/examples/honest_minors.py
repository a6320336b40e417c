"""The signs of all principal minors."""

from itertools import combinations

import numpy as np


def stationary_point(g, H):
    if max(abs(g)) > 1e-7:
        return "not stationary"
    sets = [s for k in range(len(g)) for s in combinations(range(len(g)), k + 1)]
    for sign, word in ((1, "minimum"), (-1, "maximum")):
        least = min(np.linalg.det(sign * H[np.ix_(s, s)]) for s in sets)
        if least > -1e-7:
            return word if least > 1e-7 else "undecided"
    return "saddle"
