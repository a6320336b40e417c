"""Inverse quadratic interpolation through the three latest points."""

import math


def secant(df, a, b, eps):
    seen = [(x, df(x)) for x in (a, b, (a + b) / 2)]
    while abs(seen[-1][1]) > eps:
        three = seen[-3:]
        new = sum(x * math.prod(h / (h - g) for y, h in three if y != x) for x, g in three)
        seen.append((new, df(new)))
    return seen[-1][0]
