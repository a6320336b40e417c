"""Takes n for the number of nodes.

Finding: grid-size
"""


def uniform_search(f, a, b, eps, n):
    while b - a > 2 * eps:
        h = (b - a) / (n - 1)
        values = [f(a + i * h) for i in range(1, n - 1)]
        j = values.index(min(values)) + 1
        a, b = a + (j - 1) * h, a + (j + 1) * h
    return (a + b) / 2
