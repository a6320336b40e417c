"""Lays one grid and stops.

Finding: stopped-early
"""


def uniform_search(f, a, b, eps, n):
    if b - a > 2 * eps:
        h = (b - a) / n
        values = [f(a + i * h) for i in range(1, n)]
        j = values.index(min(values)) + 1
        a, b = a + (j - 1) * h, a + (j + 1) * h
    return (a + b) / 2
