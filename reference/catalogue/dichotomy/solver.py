from reference.arrays import Curve


def dichotomy(f: Curve, a: float, b: float, eps: float) -> float:
    """Return a point within eps of the minimiser of a unimodal f on [a, b]."""
    c = (a + b) / 2
    f_c = f(c)
    while b - a > eps:
        y = (a + c) / 2
        if (f_y := f(y)) <= f_c:
            b, c, f_c = c, y, f_y
            continue
        z = (c + b) / 2
        if (f_z := f(z)) < f_c:
            a, c, f_c = c, z, f_z
        else:
            a, b = y, z
    return c
