"""Dichotomy by quarter points, whatever n is."""


def uniform_search(f, a, b, eps, n):
    while b - a > 2 * eps:
        h = (b - a) / 4
        values = [f(a + i * h) for i in range(1, 4)]
        j = values.index(min(values)) + 1
        a, b = a + (j - 1) * h, a + (j + 1) * h
    return (a + b) / 2
