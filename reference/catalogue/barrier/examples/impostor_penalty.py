"""The quadratic penalty method."""

import numpy as np


def barrier(f, grad, cons, cons_jac, x0, eps):
    def value(x):
        return f(x) + t * np.sum(np.maximum(cons(x), 0) ** 2)

    x = x0
    for t in 10.0 ** np.arange(5):
        for _ in range(12):
            c, J = np.maximum(cons(x), 0), cons_jac(x)
            g = grad(x) + 2 * t * c @ J
            if np.linalg.norm(g) <= eps:
                break
            J = J[c != 0]
            step, here = np.linalg.solve(1.5 * np.eye(len(x)) + 2 * t * J.T @ J, -g), value(x)
            while value(x + step) > here:
                step /= 2
            x = x + step
        if cons(x).max() <= eps:
            break
    return x
