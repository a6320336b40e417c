from collections.abc import Callable

import numpy as np

from reference.arrays import Vector


def lanczos(matvec: Callable[[Vector], Vector], v0: Vector, k: int) -> Vector:
    """Return the k Ritz values from k steps of the Lanczos method started at v0."""
    alphas, betas = np.zeros(k), np.zeros(k)
    w, q = v0, np.zeros_like(v0)
    for j in range(k):
        betas[j] = np.linalg.norm(w)
        behind, q = q, w / betas[j]
        product = matvec(q)
        alphas[j] = q @ product
        w = product - alphas[j] * q - betas[j] * behind
    beside = np.diag(betas[1:], 1)
    return np.asarray(np.linalg.eigvalsh(np.diag(alphas) + beside + beside.T), dtype=float)
