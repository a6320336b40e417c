"""Chords: the new point replaces the end with the same sign."""


def secant(df, a, b, eps):
    da, db = df(a), df(b)
    while True:
        x = a - da * (a - b) / (da - db)
        dx = df(x)
        if abs(dx) <= eps:
            return x
        if dx > 0:
            b, db = x, dx
        else:
            a, da = x, dx
