"""Types 0.382 and 0.618 and reuses the kept point.

Finding: rounded-constant
"""


def golden_section(f, a, b, eps):
    x1, x2 = a + 0.382 * (b - a), a + 0.618 * (b - a)
    f1, f2 = f(x1), f(x2)
    while b - a > eps:
        if f1 <= f2:
            b, x2, f2 = x2, x1, f1
            x1 = a + 0.382 * (b - a)
            f1 = f(x1)
        else:
            a, x1, f1 = x1, x2, f2
            x2 = a + 0.618 * (b - a)
            f2 = f(x2)
    return (a + b) / 2
