"""Returns the least value instead of the point.

Finding: returned-value
"""


def dichotomy(f, a, b, eps):
    delta = eps / 4
    while b - a > eps:
        x1 = (a + b) / 2 - delta
        x2 = (a + b) / 2 + delta
        if f(x1) <= f(x2):
            b = x2
        else:
            a = x1
    return f((a + b) / 2)
