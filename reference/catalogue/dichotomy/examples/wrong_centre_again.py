"""Computes f(c) again at every comparison, as on the slides.

Finding: repeated-evaluations
"""


def dichotomy(f, a, b, eps):
    c = (a + b) / 2
    while b - a > 2 * eps:
        y = (a + c) / 2
        fy = f(y)
        if fy <= f(c):
            b, c = c, y
            continue
        z = (c + b) / 2
        fz = f(z)
        if f(c) <= fz:
            a, b = y, z
        else:
            a, c = c, z
    return c
