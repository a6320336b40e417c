"""Ternary search: drops a third of the interval each step."""


def dichotomy(f, a, b, eps):
    while b - a > eps:
        x1 = a + (b - a) / 3
        x2 = b - (b - a) / 3
        if f(x1) <= f(x2):
            b = x2
        else:
            a = x1
    return (a + b) / 2
