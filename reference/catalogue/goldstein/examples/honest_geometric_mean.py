"""Moves by tens, then takes geometric means."""


def goldstein(f, grad, x, d, c1, c2, t=1.0):
    slope, f0 = grad(x).dot(d), f(x)
    lo = hi = None
    for _ in range(100):
        ratio = (f(x + t * d) - f0) / (t * slope)
        if c1 <= ratio <= c2:
            break
        if ratio > c2:
            lo = t
        else:
            hi = t
        t = t * 10 if hi is None else t / 10 if lo is None else (lo * hi) ** 0.5
    return t, ratio
