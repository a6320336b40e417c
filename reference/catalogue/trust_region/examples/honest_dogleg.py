"""The dogleg, with the Cauchy point where the Hessian is not definite."""

import numpy as np


def dogleg(g, H, radius):
    t = radius / np.linalg.norm(g)
    if g @ H @ g * t <= g @ g:
        return -t * g
    u = -(g @ g) / (g @ H @ g) * g
    if np.linalg.eigvalsh(H)[0] <= 0:
        return u
    d = np.linalg.solve(H, -g) - u
    if np.linalg.norm(u + d) <= radius:
        return u + d
    return u + max(np.roots([d @ d, 2 * u @ d, u @ u - radius**2]).real) * d


def trust_region(f, grad, hess, x0, eps, radius=1.0):
    x, fx, g, H = x0, f(x0), grad(x0), hess(x0)
    for _ in range(2000):
        if np.linalg.norm(g) <= eps:
            break
        p = dogleg(g, H, radius)
        new, noise = f(x + p), 1e-15 * abs(fx)
        rho = (fx - new + noise) / (noise - g @ p - p @ H @ p / 2)
        if rho < 0.25:
            radius = np.linalg.norm(p) / 4
        elif rho > 0.75 and np.linalg.norm(p) > 0.99 * radius:
            radius *= 2
        if rho > 0.1:
            x, fx = x + p, new
            g, H = grad(x), hess(x)
    return x
