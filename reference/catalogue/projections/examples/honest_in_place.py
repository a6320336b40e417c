"""Updates in place, with QR and least prefix means."""

import numpy as np


def project_ball(a, centre, radius):
    a -= centre
    if a @ a > radius**2:
        a *= radius / np.sqrt(a @ a)
    return a + centre


def project_orthant(a):
    a[a < 0] = 0
    return a


def project_box(a, lower, upper):
    return np.minimum(np.maximum(a, lower), upper, out=a)


def project_affine(a, A, b):
    Q, R = np.linalg.qr(A.T)
    a -= Q @ (Q.T @ a - np.linalg.solve(R.T, b))
    return a


def project_monotone(a):
    i = 0
    while i < len(a):
        means = np.cumsum(a[i:]) / np.arange(1, len(a) - i + 1)
        end = i + means.argmin() + 1
        a[i:end], i = means.min(), end
    return a
