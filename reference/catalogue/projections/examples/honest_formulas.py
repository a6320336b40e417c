"""The stated formulas, and a stack of blocks."""

import numpy as np


def project_ball(a, centre, radius):
    d = np.linalg.norm(a - centre)
    return a if d <= radius else centre + radius * (a - centre) / d


def project_orthant(a):
    return np.maximum(a, 0)


def project_box(a, lower, upper):
    return np.clip(a, lower, upper)


def project_affine(a, A, b):
    return a - A.T @ np.linalg.solve(A @ A.T, A @ a - b)


def project_monotone(a):
    blocks = []
    for v in a:
        blocks.append([v])
        while len(blocks) > 1 and np.mean(blocks[-2]) > np.mean(blocks[-1]):
            blocks[-2:] = [blocks[-2] + blocks[-1]]
    return np.array([np.mean(block) for block in blocks for _ in block])
