"""Waits for the interval to become short.

Finding: missed-stop
"""


def secant(df, a, b, eps):
    da, db = df(a), df(b)
    while True:
        x = a - da * (a - b) / (da - db)
        dx = df(x)
        if b - a <= eps:
            return x
        if dx > 0:
            b, db = x, dx
        else:
            a, da = x, dx
