"""Divides the old residual by the new one in beta.

Finding: wrong-beta
"""

import numpy as np


def linear_cg(matvec, b, x0, eps):
    x = x0
    r = p = b - matvec(x0)
    for _ in range(len(b)):
        if np.linalg.norm(r) <= eps:
            break
        ap = matvec(p)
        alpha = (r @ r) / (p @ ap)
        x = x + alpha * p
        old, r = r, r - alpha * ap
        p = r + (old @ old) / (r @ r) * p
    return x
