"""Evaluates the current point anew on each axis, and the base in each comparison.

Finding: repeated-evaluations
"""


def explore(f, start, value, h):
    y = start.copy()
    for i in range(len(y)):
        old, value = y[i], f(y)
        y[i] = old + h
        trial = f(y)
        if trial >= value:
            y[i] = old - h
            trial = f(y)
        if trial < value:
            value = trial
        else:
            y[i] = old
    return y, value


def hooke_jeeves(f, x0, eps):
    h, base, f_base = 1.0, x0, f(x0)
    start, f_start = base, f_base
    while h > eps:
        z, f_z = explore(f, start, f_start, h)
        if f(z) < f(base):
            start = z + (z - base)
            f_start = f(start)
            base, f_base = z, f_z
        else:
            h /= 2
            start, f_start = base, f_base
    return base
