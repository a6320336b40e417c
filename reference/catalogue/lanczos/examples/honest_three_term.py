"""The bare three-term recurrence, in place, filling only the lower triangle of T."""

import numpy as np


def lanczos(matvec, v0, k):
    t = np.zeros((k, k))
    v0 /= np.linalg.norm(v0)
    q, previous, beta = v0, np.zeros_like(v0), 0.0
    for j in range(k):
        w = matvec(q)
        t[j, j] = w @ q
        w -= t[j, j] * q + beta * previous
        if j + 1 < k:
            beta = t[j + 1, j] = np.linalg.norm(w)
            previous, q = q, w / beta
    return np.linalg.eigvalsh(t)
