"""Nested loops, with one Cholesky factorisation a round."""

import numpy as np
from scipy.linalg import cho_factor, cho_solve


def newton_frozen(f, grad, hess, x0, eps, s, rounds=50):
    x, g = x0, grad(x0)
    for _ in range(rounds):
        factor = cho_factor(hess(x))
        for _ in range(s):
            x = x - cho_solve(factor, g)
            g = grad(x)
            if np.linalg.norm(g) <= eps:
                return x, f(x)
    return x, f(x)
