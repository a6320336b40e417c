"""Evaluates the best node again at each comparison.

Finding: repeated-evaluations
"""


def uniform_search(f, a, b, eps, n):
    while b - a > 2 * eps:
        h = (b - a) / n
        j = 1
        for i in range(2, n):
            if f(a + i * h) < f(a + j * h):
                j = i
        a, b = a + (j - 1) * h, a + (j + 1) * h
    return (a + b) / 2
