"""Newton's method, with the second derivative from a difference."""


def secant(df, a, b, eps):
    x, h = (a + b) / 2, 1e-6
    while abs(g := df(x)) > eps:
        x -= g * h / (df(x + h) - g)
    return x
