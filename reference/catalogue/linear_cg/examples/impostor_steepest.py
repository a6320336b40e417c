"""Steepest descent."""

import numpy as np


def linear_cg(matvec, b, x0, eps):
    x = x0
    r = p = b - matvec(x0)
    for _ in range(100):
        if np.linalg.norm(r) <= eps:
            break
        ap = matvec(p)
        alpha = (r @ r) / (p @ ap)
        x = x + alpha * p
        r = r - alpha * ap
        p = r
    return x
