"""Takes any root below 1 for linear convergence.

Finding: sublinear-missed
"""

import numpy as np


def convergence_rate(errors):
    q = errors[-1] ** (1 / len(errors))
    if q >= 1:
        return "sublinear", 1
    if q > 0.1:
        return "linear", q
    return "quadratic" if np.log(errors[-1]) < 1.8 * np.log(errors[-2]) else "superlinear", 0
