"""The open iteration through the two latest points, which stops on the derivative."""


def secant(df, a, b, eps):
    old, x = a, b
    g_old, g = df(old), df(x)
    while abs(g) > eps:
        new = (old * g - x * g_old) / (g - g_old)
        old, g_old = x, g
        x, g = new, df(new)
    return x
