"""The normal equations, returning a list."""

import numpy as np


def kkt_check(g, c, J):
    if any(v > 1e-6 for v in c):
        return None
    rows = [i for i, v in enumerate(c) if v > -1e-6]
    A = J[rows]
    u = np.linalg.solve(A @ A.T, -A @ g)
    if any(u < -1e-6) or any(abs(g + u @ A) > 1e-6):
        return None
    return [max(0, u[rows.index(i)]) if i in rows else 0 for i in range(len(c))]
