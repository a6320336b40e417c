"""Successive parabolas through a bracketing triple."""

import numpy as np


def parabolas(phi):
    a, b, c = 0.0, 1.0, 2.0
    fa, fb, fc = phi(a), phi(b), phi(c)
    while fb >= fa and b > 1e-12:
        c, fc, b = b, fb, b / 2
        fb = phi(b)
    for _ in range(40):
        p, q = (b - a) * (fb - fc), (b - c) * (fb - fa)
        if p == q:
            break
        u = b - ((b - a) * p - (b - c) * q) / (2 * (p - q))
        if abs(u - b) < 1e-4 * b:
            return u
        fu = phi(u)
        if u < b:
            b, fb, u, fu = u, fu, b, fb
        if fb < fu:
            c, fc = u, fu
        else:
            a, fa, b, fb = b, fb, u, fu
    return b


def steepest_descent(f, grad, x0, eps):
    x = x0
    for _ in range(10000):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        alpha = parabolas(lambda t, x=x, g=g: f(x - t * g))
        x = x - alpha * g
    return x
