"""Computes the residual afresh at each step.

Finding: too-many-evaluations
"""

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
        old, r = r, b - matvec(x)
        p = r + (r @ r) / (old @ old) * p
    return x
