"""Multiplies the powers and orthogonalises afterwards."""

import numpy as np


def lanczos(matvec, v0, k):
    powers = [v0]
    for _ in range(k):
        powers.append(matvec(powers[-1]))
    q, r = np.linalg.qr(np.transpose(powers[:-1]))
    return np.linalg.eigvalsh(q.T @ np.transpose(powers[1:]) @ np.linalg.inv(r))
