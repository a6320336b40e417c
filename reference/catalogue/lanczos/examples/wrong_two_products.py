"""Multiplies each vector twice.

Finding: too-many-evaluations
"""

import numpy as np


def lanczos(matvec, v0, k):
    t = np.zeros((k + 1, k + 1))
    q, behind = v0 / np.linalg.norm(v0), 0.0
    for j in range(k):
        aq = matvec(q)
        t[j, j] = q @ matvec(q)
        w = aq - t[j, j] * q - behind
        t[j + 1, j] = t[j, j + 1] = beta = np.linalg.norm(w)
        behind, q = beta * q, w / max(beta, 1e-300)
    return np.linalg.eigvalsh(t[:k, :k])
