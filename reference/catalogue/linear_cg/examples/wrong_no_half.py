"""Minimises the notes' function without the half, and so solves 2Ax = b.

Finding: wrong-start
"""

import numpy as np


def linear_cg(matvec, b, x0, eps):
    x = x0
    r = p = b / 2 - matvec(x0)
    for _ in range(100):
        if np.linalg.norm(r) <= eps:
            break
        ap = matvec(p)
        alpha = (r @ r) / (p @ ap)
        x = x + alpha * p
        old, r = r, r - alpha * ap
        p = r + (r @ r) / (old @ old) * p
    return x
