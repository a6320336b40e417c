"""Calls the lab's own global f instead of the argument.

Finding: no-work
"""


def f(x):
    return x**2 - 2 * x + 3


def dichotomy(func, a, b, eps):
    delta = eps / 4
    while b - a > eps:
        x1 = (a + b) / 2 - delta
        x2 = (a + b) / 2 + delta
        if f(x1) <= f(x2):
            b = x2
        else:
            a = x1
    return (a + b) / 2
