"""A step of 0.05 on lists, last axis first, tested after each sweep."""

import numpy as np


def coordinate_descent(f, grad, x0, eps):
    x = list(x0)
    while np.linalg.norm(grad(x)) > eps:
        for s in reversed(range(len(x))):
            x[s] -= 0.05 * grad(x)[s]
    return x, f(x)
