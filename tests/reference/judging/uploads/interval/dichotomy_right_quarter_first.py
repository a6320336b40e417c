# task: dichotomy
# expect: full
# why: Three points, looking at the right quarter point first and at the left one only if need be.
def dichotomy(f, a, b, eps):
    c = (a + b) / 2
    fc = f(c)
    while b - a > eps:
        y, z = a + (b - a) / 4, b - (b - a) / 4
        if (fz := f(z)) < fc:
            a, c, fc = c, z, fz
        elif (fy := f(y)) < fc:
            b, c, fc = c, y, fy
        else:
            a, b = y, z
    return c
