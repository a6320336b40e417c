"""All nodes from linspace, ends included; returns the midpoint."""

import numpy as np


def uniform_search(f, a, b, eps, n):
    while b - a > eps:
        xs = np.linspace(a, b, n + 1)
        j = int(np.argmin([f(x) for x in xs]))
        a, b = xs[max(j - 1, 0)], xs[min(j + 1, n)]
    return (a + b) / 2
