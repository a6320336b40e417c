"""Keeps only the cell to the right of the best node.

Finding: wrong-cut
"""


def uniform_search(f, a, b, eps, n):
    while b - a > 2 * eps:
        h = (b - a) / n
        values = [f(a + i * h) for i in range(1, n)]
        j = values.index(min(values)) + 1
        a, b = a + j * h, a + (j + 1) * h
    return (a + b) / 2
