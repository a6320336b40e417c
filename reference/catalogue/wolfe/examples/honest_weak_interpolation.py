"""The weak form, growing by 1.5, with a safeguarded parabola."""

import numpy as np


def wolfe(f, grad, x, d, c1, c2):
    f0, slope = f(list(x)), np.dot(grad(list(x)), d)
    lo, f_lo, s_lo, hi, t = 0, f0, slope, None, 1
    while True:
        value = f(list(x + t * d))
        if value > f0 + c1 * t * slope:
            hi, f_hi = t, value
        else:
            s = np.dot(grad(list(x + t * d)), d)
            if s >= c2 * slope:
                return t
            lo, f_lo, s_lo = t, value, s
        if hi is None:
            t *= 1.5
        else:
            w = hi - lo
            t = lo + w * np.clip(-s_lo * w / (2 * (f_hi - f_lo - s_lo * w)), 0.1, 0.9)
