"""Bisects on the sign of f, as for a root.

Finding: root-finding
"""


def dichotomy(f, a, b, eps):
    while b - a > eps:
        c = (a + b) / 2
        if f(a) * f(c) <= 0:
            b = c
        else:
            a = c
    return (a + b) / 2
