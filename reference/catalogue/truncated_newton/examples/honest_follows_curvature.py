"""η = 1/(k + 2), a step along negative curvature, and a weak Wolfe search."""

import numpy as np


def wolfe(f, grad, x, g, d):
    low, high, t, value = 0.0, np.inf, 1.0, f(x)
    for _ in range(60):
        if f(x + t * d) > value + 1e-4 * t * (g @ d):
            high = t
        elif (new := grad(x + t * d)) @ d < 0.9 * (g @ d):
            low = t
        else:
            return x + t * d, new
        t = 2 * t if high == np.inf else (low + high) / 2
    return x + t * d, grad(x + t * d)


def truncated_newton(f, grad, hessvec, x0, eps):
    x, g, k = x0, grad(x0), 0
    while g @ g > eps**2:
        z, r, p = 0 * g, g, g
        while r @ r > (g @ g) / (k + 2) ** 2:
            hp = hessvec(x, p)
            alpha = (r @ r) / abs(p @ hp)
            z = z + alpha * p
            if p @ hp < 0:
                break
            r, old = r - alpha * hp, r
            p = r + (r @ r) / (old @ old) * p
        x, g = wolfe(f, grad, x, g, -z)
        k += 1
    return x
