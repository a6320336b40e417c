"""The ratio test alone, also where the ratios swing.

Finding: ratio-test
"""

import numpy as np


def convergence_rate(errors):
    q = errors[-1] / errors[-2]
    if q >= 0.95:
        return "sublinear", 1
    if q > 0.1:
        return "linear", q
    return "quadratic" if np.log(errors[-1]) < 1.8 * np.log(errors[-2]) else "superlinear", 0
