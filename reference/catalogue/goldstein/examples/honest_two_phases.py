"""Lists; grows by 1.5 in one loop and bisects in another."""


def goldstein(f, grad, x, d, c1, c2):
    f0 = f(list(x))
    slope = sum(grad(x) * d)

    def ratio(t):
        return (f(list(x + t * d)) - f0) / (t * slope)

    lo, t = 0, 1
    while (r := ratio(t)) > c2:
        lo, t = t, 1.5 * t
    hi = t
    while not c1 <= r <= c2:
        lo, hi = (t, hi) if r > c2 else (lo, t)
        t = (lo + hi) / 2
        r = ratio(t)
        print(t)
    return t
