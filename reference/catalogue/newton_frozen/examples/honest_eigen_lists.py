"""Lists and an eigendecomposition renewed by a countdown."""

import math

import numpy as np


def newton_frozen(f, grad, hess, x0, eps, s):
    x, left = list(x0), 0
    for _ in range(200):
        g = grad(x)
        if math.hypot(*g) <= eps:
            break
        if not left:
            w, V = np.linalg.eigh(hess(x))
            left = s
        x = [x[i] - p for i, p in enumerate(V @ (V.T @ g / w))]
        left -= 1
    return x
