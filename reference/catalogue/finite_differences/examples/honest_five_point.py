"""A fourth-order gradient whose values the Hessian reuses."""

import numpy as np


def finite_differences(f, x, h=1e-3):
    e, centre = h * np.eye(x.size), f(x)
    a, b, c, d = (np.array([f(x + k * v) for v in e]) for k in (-2, -1, 1, 2))
    second = b + c - 2 * centre
    H = np.diag(second)
    for i in range(x.size):
        for j in range(i):
            both = f(x + e[i] + e[j]) + f(x - e[i] - e[j]) - 2 * centre
            H[i, j] = H[j, i] = (both - second[i] - second[j]) / 2
    return (a - 8 * b + 8 * c - d) / (12 * h), H / h**2
