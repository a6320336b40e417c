"""Steihaug's conjugate gradients, updating in place."""

import numpy as np


def steihaug(g, H, radius):
    p, r, d = np.zeros_like(g), g, -g
    for _ in range(2 * len(g)):
        curve = d @ H @ d
        if curve <= 0 or np.linalg.norm(p + r @ r / curve * d) >= radius:
            t = (np.sqrt((p @ d) ** 2 + d @ d * (radius**2 - p @ p)) - p @ d) / (d @ d)
            return p + t * d, True
        t = r @ r / curve
        p, new = p + t * d, r + t * H @ d
        if np.linalg.norm(new) <= min(0.1 * np.linalg.norm(g), g @ g):
            break
        r, d = new, -new + new @ new / (r @ r) * d
    return p, False


def trust_region(f, grad, hess, x0, eps):
    fx, g, H, radius = f(x0), grad(x0), hess(x0), 2.0
    for _ in range(1000):
        if np.linalg.norm(g) <= eps:
            break
        p, boundary = steihaug(g, H, radius)
        new, promised = f(x0 + p), -g @ p - p @ H @ p / 2
        rho = (fx - new) / promised if promised > 1e-14 * abs(fx) else 1
        if rho < 0.25:
            radius /= 4
        elif rho > 0.75 and boundary:
            radius = min(2 * radius, 1000)
        if rho > 0:
            x0 += p
            fx, g, H = new, grad(x0), hess(x0)
    return x0, fx
