"""Solves for the coefficients and stops at a tenth of eps."""

import numpy as np


def parabolic(f, x1, x2, x3, eps):
    xs = np.array([x1, x2, x3], dtype=float)
    ys = np.array([f(x) for x in xs])
    for _ in range(200):
        a, b, _c = np.linalg.solve(np.vander(xs - xs[1]), ys - ys[1])
        u = xs[1] - b / (2 * a)
        if abs(u - xs[1]) <= eps / 10:
            break
        i = np.searchsorted(xs, u)
        xs, ys = np.insert(xs, i, u), np.insert(ys, i, f(u))
        j = 0 if ys[1] < ys[2] else 1
        xs, ys = xs[j : j + 3], ys[j : j + 3]
    return xs[1], ys[1]
