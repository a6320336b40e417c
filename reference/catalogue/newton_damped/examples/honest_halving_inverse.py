"""An inverse and halving until f falls, stopping on the step."""

import numpy as np


def newton_damped(f, grad, hess, x0, eps):
    for k in range(200):
        p = np.linalg.inv(hess(x0)) @ grad(x0)
        if np.linalg.norm(p) <= eps:
            return x0 - p, k
        fx = f(x0)
        while f(x0 - p) > fx + 1e-15 * abs(fx):
            p /= 2
        x0 -= p
    return x0, 200
