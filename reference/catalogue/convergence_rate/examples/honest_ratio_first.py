"""The ratio test where the ratios settle, and otherwise the root test."""

import numpy as np


def convergence_rate(errors, window=20):
    ratios = (errors[1:] / errors[:-1])[-window:]
    q = ratios[-1] if np.ptp(ratios) < 1e-3 else errors[-1] ** (1 / errors.size)
    print("q =", q)
    if q > 0.1:
        return ("linear", q) if q < 0.95 else ("sublinear", 1)
    before, last = np.log10(errors[-2:])
    return ("quadratic" if last / before > 1.8 else "superlinear"), None
