"""The matrix is kept, and each step checked by Armijo's rule."""

import numpy as np


def newton_frozen(f, grad, hess, x0, eps, s):
    x, k = x0, 0
    while np.linalg.norm(g := grad(x)) > eps and k < 200:
        if k % s == 0:
            H = hess(x)
        p, fx = np.linalg.solve(H, -g), f(x)
        while -g @ p > 1e-13 * (1 + abs(fx)) and f(x + p) > fx + 1e-4 * g @ p:
            p /= 2
        x, k = x + p, k + 1
    return {"x": x, "iterations": k}
