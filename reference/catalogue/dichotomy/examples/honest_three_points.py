"""Three points, skipping the right one when it can, stopping at 2 eps."""


def dichotomy(f, a, b, eps):
    c = (a + b) / 2
    fc = f(c)
    while b - a > 2 * eps:
        y = (a + c) / 2
        fy = f(y)
        if fy <= fc:
            b, c, fc = c, y, fy
            continue
        z = (c + b) / 2
        fz = f(z)
        if fc <= fz:
            a, b = y, z
        else:
            a, c, fc = c, z, fz
    return c
