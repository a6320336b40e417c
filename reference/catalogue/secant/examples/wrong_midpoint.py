"""Returns the middle of the chord's interval.

Finding: wrong-return
"""


def secant(df, a, b, eps):
    da, db = df(a), df(b)
    while True:
        x = a - da * (a - b) / (da - db)
        dx = df(x)
        if abs(dx) <= eps:
            return (a + b) / 2
        if dx > 0:
            b, db = x, dx
        else:
            a, da = x, dx
