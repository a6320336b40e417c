"""Every product is at x0.

Finding: wrong-method
"""

import numpy as np


def solve(hessvec, x, g):
    length = np.linalg.norm(g)
    tolerance = min(0.5, np.sqrt(length)) * length
    z, r, p = np.zeros(len(x)), g.copy(), -g
    for j in range(2 * len(x)):
        hp = hessvec(x, p)
        if p @ hp <= 1e-12:
            return -g if j == 0 else z
        alpha = (r @ r) / (p @ hp)
        z = z + alpha * p
        new = r + alpha * hp
        if np.linalg.norm(new) <= tolerance:
            break
        p = -new + (new @ new) / (r @ r) * p
        r = new
    return z


def truncated_newton(f, grad, hessvec, x0, eps):
    x = x0
    for _ in range(60):
        g = grad(x)
        if np.linalg.norm(g) <= eps:
            break
        d = solve(hessvec, x0, g)
        t, value = 1.0, f(x)
        while t > 1e-8 and f(x + t * d) > value + 1e-4 * t * (g @ d):
            t /= 2
        x = x + t * d
    return x
