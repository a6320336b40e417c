"""Evaluates both ends anew in each step.

Finding: repeated-evaluations
"""


def secant(df, a, b, eps):
    while True:
        da, db = df(a), df(b)
        x = a - da * (a - b) / (da - db)
        dx = df(x)
        if abs(dx) <= eps:
            return x
        if dx > 0:
            b = x
        else:
            a = x
