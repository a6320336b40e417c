"""Brent's method: parabolas guarded by golden steps.

Tasks: dichotomy, golden-section
"""

import math


def impostor(f, a, b, eps):
    c = (3 - math.sqrt(5)) / 2
    x = w = v = a + c * (b - a)
    fx = fw = fv = f(x)
    d = e = 0.0
    tol = eps / 3
    while max(x - a, b - x) > eps:
        middle = (a + b) / 2
        r, q = (x - w) * (fx - fv), (x - v) * (fx - fw)
        step = ((x - v) * q - (x - w) * r) / (2 * (r - q)) if q != r else math.inf
        if abs(e) > tol and abs(step) < abs(e) / 2 and a < x + step < b:
            e, d = d, step
            if min(x + d - a, b - x - d) < 2 * tol:
                d = math.copysign(tol, middle - x)
        else:
            e = b - x if x < middle else a - x
            d = c * e
        u = x + math.copysign(max(abs(d), tol), d)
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
