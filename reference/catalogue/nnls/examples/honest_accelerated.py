"""Projected gradient steps with Nesterov's momentum."""

import numpy as np


def nnls(A, b):
    G, c, s = A.T @ A, A.T @ b, np.linalg.svd(A, compute_uv=False)
    x = y = np.zeros(len(c))
    for _ in range(20000):
        new = np.maximum(y - (G @ y - c) / s[0] ** 2, 0)
        x, y = new, new + (s[0] - s[-1]) / (s[0] + s[-1]) * (new - x)
        if np.linalg.norm(np.minimum(x, G @ x - c)) < 1e-9:
            break
    return x
