"""The root test for the class, and the mean ratio of the tail for the rate."""

import numpy as np


def convergence_rate(errors):
    n, logs = len(errors), np.log(errors)
    q = np.exp(logs[-1] / n)
    if q > 0.95:
        return "sublinear", None
    if q > 0.1:
        return "linear", np.exp((logs[-1] - logs[n // 3]) / (n - 1 - n // 3))
    return ("quadratic" if logs[-1] / logs[-2] > 1.8 else "superlinear"), None
