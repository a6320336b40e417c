"""Searches for the minimum along d.

Tasks: armijo, goldstein, wolfe
"""


def impostor(f, x, d):
    a, b = 0.0, 1.0
    while f(x + 2 * b * d) < f(x + b * d):
        b *= 2
    b *= 2
    while b - a > 1e-3 * b:
        y, z = a + (b - a) / 3, b - (b - a) / 3
        a, b = (a, z) if f(x + y * d) <= f(x + z * d) else (y, b)
    return (a + b) / 2
