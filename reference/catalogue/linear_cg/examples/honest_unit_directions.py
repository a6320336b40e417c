"""Gradient form with unit directions and beta from conjugacy; prints the true residual."""

import numpy as np


def linear_cg(matvec, b, x0, eps, max_iter=500):
    x = x0.copy()
    g = matvec(x) - b
    d = g
    k = 0
    while np.linalg.norm(g) > eps and k < max_iter:
        d = d / np.linalg.norm(d)
        ad = matvec(d)
        step = np.dot(g, d) / np.dot(ad, d)
        x = x - step * d
        g = g - step * ad
        d = g - np.dot(g, ad) / np.dot(d, ad) * d
        k += 1
    print("residual:", np.linalg.norm(b - matvec(x)))
    return x, k
