"""Orthogonalises twice against the whole basis and projects A on it; returns (values, vectors)."""

import numpy as np


def lanczos(matvec, v0, k, passes=2):
    basis = np.zeros((len(v0), k))
    images = np.zeros_like(basis)
    w = v0
    for j in range(k):
        basis[:, j] = w / np.linalg.norm(w)
        w = images[:, j] = matvec(basis[:, j])
        for _ in range(passes):
            w = w - basis @ (basis.T @ w)
    values, vectors = np.linalg.eigh(basis.T @ images)
    return values, basis @ vectors
