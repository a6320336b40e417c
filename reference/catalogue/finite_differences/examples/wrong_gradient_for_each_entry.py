"""Takes two whole gradients for every entry of the Hessian.

Finding: too-many-evaluations
"""

import numpy as np


def gradient(f, x, h=1e-4):
    return np.array([(f(x + u) - f(x - u)) / (2 * h) for u in h * np.eye(len(x))])


def finite_differences(f, x, h=1e-4):
    n, e = len(x), h * np.eye(len(x))
    H = np.zeros((n, n))
    for i, j in np.ndindex(n, n):
        H[i, j] = (gradient(f, x + e[j])[i] - gradient(f, x - e[j])[i]) / (2 * h)
    return gradient(f, x), H
