"""Lists, a pseudoinverse and the max-min formula."""

import math

import numpy as np


def project_ball(a, centre, radius):
    t = radius / max(radius, math.dist(a, centre))
    return [c + t * (a[i] - c) for i, c in enumerate(centre)]


def project_orthant(a):
    return [max(v, 0) for v in a]


def project_box(a, lower, upper):
    return [sorted(three)[1] for three in zip(a, lower, upper, strict=True)]


def project_affine(a, A, b):
    return list(a + np.linalg.pinv(A) @ (b - A @ a))


def project_monotone(a):
    n = len(a)
    return [
        max(min(sum(a[j : k + 1]) / (k + 1 - j) for k in range(i, n)) for j in range(i + 1))
        for i in range(n)
    ]
