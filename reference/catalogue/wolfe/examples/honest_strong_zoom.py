"""The strong form with bracketing and a zoom on the best step so far."""


def wolfe(f, grad, x, d, c1, c2):
    f0, slope = f(x), grad(x) @ d
    lo, f_lo, hi, t = 0, f0, None, 1
    for _ in range(100):
        value = f(x + t * d)
        if value > f0 + c1 * t * slope or value >= f_lo:
            hi = t
        else:
            s = grad(x + t * d) @ d
            if abs(s) <= -c2 * slope:
                break
            if s * (1 if hi is None else hi - lo) >= 0:
                hi = lo
            lo, f_lo = t, value
        t = 2 * t if hi is None else (lo + hi) / 2
    return t
