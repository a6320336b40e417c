"""BFGS with backtracking.

Tasks: l-bfgs, newton, steepest-descent, truncated-newton
"""

import numpy as np


def impostor(f, grad, x0, eps):
    x, g = x0, grad(x0)
    inverse = eye = np.eye(len(x))
    while np.linalg.norm(g) > eps:
        p = -inverse @ g
        t, fx = 1.0, f(x)
        while f(x + t * p) > fx + 1e-4 * t * (g @ p) + 1e-14 * abs(fx):
            t /= 2
        s = t * p
        x = x + s
        new = grad(x)
        y, g = new - g, new
        if s @ y > 0:
            v = eye - np.outer(s, y) / (s @ y)
            inverse = v @ inverse @ v.T + np.outer(s, s) / (s @ y)
    return x
