"""The strong form with geometric means; gradient and value at every trial."""


def wolfe(f, grad, x, d, c1, c2, t=0.5):
    slope, f0 = grad(x) @ d, f(x)
    lo = hi = None
    for _ in range(100):
        s, value = grad(x + t * d) @ d, f(x + t * d)
        if value > f0 + c1 * t * slope or s > -c2 * slope:
            hi = t
        elif s < c2 * slope:
            lo = t
        else:
            break
        t = t * 10 if hi is None else t / 10 if lo is None else (lo * hi) ** 0.5
    return t, value
