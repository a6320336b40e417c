"""Leaves the vector before the last out of the recurrence.

Finding: last-direction-only
"""

import numpy as np


def lanczos(matvec, v0, k):
    t = np.zeros((k + 1, k + 1))
    q = v0 / np.linalg.norm(v0)
    for j in range(k):
        aq = matvec(q)
        t[j, j] = q @ aq
        w = aq - t[j, j] * q
        t[j + 1, j] = t[j, j + 1] = beta = np.linalg.norm(w)
        q = w / max(beta, 1e-300)
    return np.linalg.eigvalsh(t[:k, :k])
