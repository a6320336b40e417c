"""Backtracking alone.

Tasks: goldstein, wolfe
"""


def impostor(f, grad, x, d, c1):
    f0, slope = f(x), grad(x) @ d
    alpha = 1.0
    while f(x + alpha * d) > f0 + c1 * alpha * slope:
        alpha /= 2
    return alpha
