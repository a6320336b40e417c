"""Keeps the vectors at their own lengths and uses eigvals on the unsymmetric T, largest first."""

import numpy as np


def lanczos(matvec, v0, k):
    p, previous = v0, np.zeros(len(v0))
    diagonal, ratios = [], []
    for j in range(k):
        ap = matvec(p)
        diagonal.append(ap.dot(p) / p.dot(p))
        w = ap - diagonal[-1] * p
        if j > 0:
            ratios.append(p.dot(p) / previous.dot(previous))
            w = w - ratios[-1] * previous
        previous, p = p, w
    t = np.diag(diagonal) + np.diag(ratios, 1) + np.eye(k, k=-1)
    return sorted(np.linalg.eigvals(t).real, reverse=True)
