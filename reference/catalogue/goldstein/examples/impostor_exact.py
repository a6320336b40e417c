"""Searches for the minimum along d."""


def goldstein(f, grad, x, d, c1, c2):
    a, b = 0.0, 1.0
    while f(x + 2 * b * d) < f(x + b * d):
        b *= 2
    b *= 2
    while b - a > 1e-3 * b:
        y, z = a + (b - a) / 3, b - (b - a) / 3
        a, b = (a, z) if f(x + y * d) <= f(x + z * d) else (y, b)
    return (a + b) / 2
