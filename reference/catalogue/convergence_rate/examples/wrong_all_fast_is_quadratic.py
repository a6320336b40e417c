"""Calls everything faster than linear quadratic.

Finding: order-confused
"""

import numpy as np


def convergence_rate(errors):
    q = np.power(errors[-1], 1 / len(errors))
    if q >= 0.95:
        return "sublinear", 1
    if q > 0.1:
        return "linear", q
    return "quadratic", 0
