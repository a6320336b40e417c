"""A KKT system for the affine set, and recursive pooling."""

import numpy as np


def project_ball(a, centre, radius):
    return centre + (a - centre) / max(1, np.linalg.norm(a - centre) / radius)


def project_orthant(a):
    return (a + abs(a)) / 2


def project_box(a, lower, upper):
    return np.where(a < lower, lower, np.where(a > upper, upper, a))


def project_affine(a, A, b):
    K = np.block([[np.eye(a.size), A.T], [A, np.zeros((b.size, b.size))]])
    return np.linalg.solve(K, np.append(a, b))[: a.size]


def project_monotone(a, weights=None):
    a, w = list(a), weights or [1] * len(a)
    for i in range(len(a) - 1):
        if a[i] > a[i + 1]:
            a[i : i + 2] = [np.average(a[i : i + 2], weights=w[i : i + 2])]
            w[i : i + 2] = [w[i] + w[i + 1]]
            return project_monotone(a, w)
    return np.repeat(a, w)
