"""A bisecting Wolfe search from 1 that hands on its value and gradient."""

import numpy as np


def newton_damped(f, grad, hess, x0, eps):
    x, fx, g = x0, f(x0), grad(x0)
    for k in range(200):
        if np.linalg.norm(g) <= eps:
            break
        p = np.linalg.solve(hess(x), -g)
        low, high, t, slope = 0, np.inf, 1.0, g @ p
        for _ in range(80):
            y = x + t * p
            fy = f(y)
            if not fy <= fx + 1e-4 * t * slope + 1e-15 * abs(fx):
                high = t
            elif (g := grad(y)) @ p < 0.9 * slope:
                low = t
            else:
                break
            t = 2 * t if high == np.inf else (low + high) / 2
        x, fx = y, fy
        print(k, fx)
    return x, fx
