"""Mirrors the kept point as a + b - x, ordering the pair at each step."""

import math


def golden_section(f, a, b, eps):
    x = a + (3 - math.sqrt(5)) / 2 * (b - a)
    fx = f(x)
    while (b - a) / 2 > eps:
        y = a + b - x
        (x1, f1), (x2, f2) = sorted([(x, fx), (y, f(y))])
        if f1 <= f2:
            b, x, fx = x2, x1, f1
        else:
            a, x, fx = x1, x2, f2
    return (a + b) / 2
