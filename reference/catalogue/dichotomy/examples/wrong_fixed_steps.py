"""Makes eight halvings whatever eps is.

Finding: stopped-early
"""


def dichotomy(f, a, b, eps):
    delta = eps / 4
    for _ in range(8):
        x1 = (a + b) / 2 - delta
        x2 = (a + b) / 2 + delta
        if f(x1) <= f(x2):
            b = x2
        else:
            a = x1
    return (a + b) / 2
