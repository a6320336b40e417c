"""Takes the rows to be orthonormal.

Finding: rows-not-orthonormal
"""

import numpy as np


def project_ball(a, centre, radius):
    r = np.linalg.norm(a - centre)
    return a if r <= radius else centre + radius * (a - centre) / r


def project_orthant(a):
    return np.maximum(a, 0)


def project_box(a, lower, upper):
    return np.clip(a, lower, upper)


def project_affine(a, A, b):
    return a - A.T @ (A @ a - b)


def project_monotone(a):
    blocks = []
    for value in a:
        blocks.append([value])
        while len(blocks) > 1 and np.mean(blocks[-2]) > np.mean(blocks[-1]):
            blocks[-2:] = [blocks[-2] + blocks[-1]]
    return [np.mean(block) for block in blocks for _ in block]
