"""Takes every vertex that exists, wherever it lies.

Finding: departs
"""

import math


def brent(f, a, b, eps):
    k = (3 - math.sqrt(5)) / 2
    x = w = v = a + k * (b - a)
    fx = fw = fv = f(x)
    d = e = 0.0
    while abs(x - (a + b) / 2) > 2 * eps - (b - a) / 2:
        middle = (a + b) / 2
        r, s = (x - w) * (fx - fv), (x - v) * (fx - fw)
        p, q = (x - v) * s - (x - w) * r, 2 * (s - r)
        p, q = (-p, q) if q > 0 else (p, -q)
        if abs(e) > eps and q != 0:
            e, d = d, p / q
            if min(abs(x + d - a), abs(b - x - d)) < 2 * eps:
                d = eps if x < middle else -eps
        else:
            e = b - x if x < middle else a - x
            d = k * e
        u = x + (d if abs(d) >= eps else math.copysign(eps, d))
        fu = f(u)
        if fu <= fx:
            a, b = (a, x) if u < x else (x, b)
            v, fv, w, fw, x, fx = w, fw, x, fx, u, fu
        else:
            a, b = (u, b) if u < x else (a, u)
            if fu <= fw or w == x:
                v, fv, w, fw = w, fw, u, fu
            elif fu <= fv or v in (x, w):
                v, fv = u, fu
    return x
