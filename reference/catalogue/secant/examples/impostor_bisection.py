"""Bisection on the sign of the derivative."""


def secant(df, a, b, eps):
    while b - a > eps:
        middle = (a + b) / 2
        a, b = (a, middle) if df(middle) > 0 else (middle, b)
    return (a + b) / 2
