"""Has a minus for a plus in the final midpoint.

Finding: returned-length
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
    return (b - a) / 2
