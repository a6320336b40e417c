"""The exact step by bisection on the shift, in the eigenbasis."""

import numpy as np


def exact(g, H, radius):
    w, V = np.linalg.eigh(H)
    c = V.T @ g
    if w[0] > 0 and np.linalg.norm(c / w) <= radius:
        return -V @ (c / w)
    w = w - min(w[0], 0)
    low, high = 0, np.linalg.norm(g) / radius
    for _ in range(60):
        mid = (low + high) / 2
        low, high = (mid, high) if np.linalg.norm(c / (w + mid)) > radius else (low, mid)
    return -V @ (c / (w + high))


def trust_region(f, grad, hess, x0, eps):
    x, fx, radius = x0, f(x0), 0.5
    while np.linalg.norm(g := grad(x)) > eps:
        H, rho = hess(x), 0
        while not rho > 0.2:
            p = exact(g, H, radius)
            new, promised = f(x + p), -g @ p - p @ H @ p / 2
            rho = (fx - new) / promised if promised > 1e-14 * (1 + abs(fx)) else 1
            if not rho > 0.2:
                radius = np.linalg.norm(p) / 2
            elif rho > 0.8:
                radius = max(radius, 3 * np.linalg.norm(p))
        x, fx = x + p, new
    return {"x": x, "f": fx}
