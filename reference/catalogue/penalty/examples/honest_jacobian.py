"""Newton-like steps with a matrix from the Jacobian."""

import numpy as np


def minimise(value, slope, matrix, x, eps):
    g = slope(x)
    for _ in range(1000):
        if np.linalg.norm(g) <= eps:
            break
        p = np.linalg.solve(matrix(x), -g)
        t, fx = 1.0, value(x)
        while not value(x + t * p) <= fx + 0.3 * t * (g @ p) and t > 1e-14:
            t /= 2
        x = x + t * p
        g = slope(x)
    return x


def penalty(f, grad, cons, cons_jac, x0, eps, factor=5):
    def value(x):
        return f(x) + t * np.sum(np.maximum(cons(x), 0) ** 2)

    def slope(x):
        return grad(x) + 2 * t * np.maximum(cons(x), 0) @ cons_jac(x)

    def matrix(x):
        J = cons_jac(x)[cons(x) > 0]
        return np.eye(len(x)) + 2 * t * J.T @ J

    x, t = x0, 2.0
    for _ in range(40):
        x = minimise(value, slope, matrix, x, eps)
        if max(cons(x)) <= eps:
            break
        t *= factor
    return x.tolist()
