import math

from reference.arrays import Curve
from reference.methods.golden import GOLDEN
from reference.methods.parabola import vertex


def brent(f: Curve, a: float, b: float, eps: float) -> float:
    """Return a point within eps of the minimiser of a unimodal f on [a, b]."""
    x = w = v = b - GOLDEN * (b - a)
    f_x = f_w = f_v = f(x)
    last = before_last = 0.0
    while max(x - a, b - x) > eps:
        larger_part = b - x if x < (a + b) / 2 else a - x
        u = vertex(w, x, v, f_w, f_x, f_v)
        if a < u < b and abs(u - x) < abs(before_last) / 2:
            before_last, last = last, u - x
            if min(u - a, b - u) < eps:
                last = math.copysign(eps / 2, larger_part)
        else:
            before_last, last = larger_part, (1 - GOLDEN) * larger_part
        u = x + math.copysign(max(abs(last), eps / 2), last)
        f_u = f(u)
        if f_u <= f_x:
            a, b = (a, x) if u < x else (x, b)
            v, f_v, w, f_w, x, f_x = w, f_w, x, f_x, u, f_u
        else:
            a, b = (u, b) if u < x else (a, u)
            if f_u <= f_w or w == x:
                v, f_v, w, f_w = w, f_w, u, f_u
            elif f_u <= f_v or v in (x, w):
                v, f_v = u, f_u
    return x
