"""Lowers t, as the notes say.

Finding: t-falls
"""

import numpy as np


def barrier(f, grad, cons, cons_jac, x0, eps):
    def value(x):
        c = cons(x)
        return f(x) - np.log(-c).sum() / t if c.max() < 0 else np.inf

    x = x0
    for t in 0.1 ** np.arange(3):
        for _ in range(12):
            J = cons_jac(x) / -cons(x)[:, None]
            g = grad(x) + J.sum(axis=0) / t
            if np.linalg.norm(g) <= eps:
                break
            step, here = np.linalg.solve(1.5 * np.eye(len(x)) + J.T @ J / t, -g), value(x)
            while value(x + step) > here:
                step /= 2
            x = x + step
        if len(J) / t <= eps:
            break
    return x
