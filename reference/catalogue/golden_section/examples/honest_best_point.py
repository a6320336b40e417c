"""Stops at length eps and returns the better inner point with its value."""


def golden_section(f, a, b, eps):
    phi = (1 + 5**0.5) / 2
    x1, x2 = b - (b - a) / phi, a + (b - a) / phi
    f1, f2 = f(x1), f(x2)
    while b - a > eps:
        if f1 < f2:
            b, x2, f2 = x2, x1, f1
            x1 = b - (b - a) / phi
            f1 = f(x1)
        else:
            a, x1, f1 = x1, x2, f2
            x2 = a + (b - a) / phi
            f2 = f(x2)
    return (x1, f1) if f1 < f2 else (x2, f2)
