"""The inverse is kept, and the start updated in place."""

import numpy as np


def newton_frozen(f, grad, hess, x0, eps, s):
    for k in range(200):
        g = grad(x0)
        if np.linalg.norm(g) <= eps:
            break
        if k % s == 0:
            inverse = np.linalg.inv(hess(x0))
        x0 -= inverse @ g
    return x0
