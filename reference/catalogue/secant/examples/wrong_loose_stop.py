"""Stops on the square of the derivative.

Finding: stopped-early
"""


def secant(df, a, b, eps):
    old, x = a, b
    g_old, g = df(old), df(x)
    while g * g > eps:
        new = (old * g - x * g_old) / (g - g_old)
        old, g_old = x, g
        x, g = new, df(new)
    return x
