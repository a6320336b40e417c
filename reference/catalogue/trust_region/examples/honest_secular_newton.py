"""The exact step by Newton's method on the secular equation."""

import numpy as np


def exact(g, H, radius):
    least = np.linalg.eigvalsh(H)[0]
    lam = 0 if least > 0 else 1e-10 * (1 - least) - least
    for _ in range(50):
        A = H + lam * np.eye(len(g))
        p = np.linalg.solve(A, -g)
        size = np.linalg.norm(p)
        if size <= radius * (1 + 1e-9):
            break
        lam += size**2 / (p @ np.linalg.solve(A, p)) * (size / radius - 1)
    return p


def trust_region(f, grad, hess, x0, eps, radius=5.0):
    x, fx, g, H = x0, f(x0), grad(x0), hess(x0)
    for k in range(1000):
        if np.linalg.norm(g) <= eps:
            break
        p = exact(g, H, radius)
        new, promised = f(x + p), -g @ p - p @ H @ p / 2
        gain = fx - new + 1e-15 * abs(fx)
        if gain > 0.25 * promised:
            x, fx = x + p, new
            g, H = grad(x), hess(x)
            if gain > 0.75 * promised:
                radius = max(radius, 2 * np.linalg.norm(p))
        else:
            radius = np.linalg.norm(p) / 4
        print(k, radius)
    return x.tolist()
