"""A straight line through the logarithms of the second half."""

import numpy as np


def convergence_rate(errors):
    tail = np.log(errors[len(errors) // 2 :])
    q = float(np.exp(np.polyfit(np.arange(tail.size), tail, 1)[0]))
    if errors[-1] ** (1 / len(errors)) < 0.1:
        return ("quadratic" if abs(tail[-1] / tail[-2] - 2) < 0.2 else "superlinear"), 0
    return ("sublinear" if q > 0.95 else "linear"), q
