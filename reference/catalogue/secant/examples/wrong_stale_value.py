"""The older point moves on, and its value does not.

Finding: departs
"""


def secant(df, a, b, eps):
    old, x = a, b
    g_old, g = df(old), df(x)
    while abs(g) > eps:
        new = (old * g - x * g_old) / (g - g_old)
        old = x
        x, g = new, df(new)
    return x
