"""Cuts at the nearer probe, with delta in proportion to the interval.

Finding: wrong-cut
"""


def dichotomy(f, a, b, eps):
    while b - a > eps:
        delta = 0.1 * (b - a)
        x1 = (a + b) / 2 - delta
        x2 = (a + b) / 2 + delta
        if f(x1) <= f(x2):
            b = x1
        else:
            a = x2
    return (a + b) / 2
