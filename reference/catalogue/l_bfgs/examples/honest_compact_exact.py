"""The compact form, a search for the zero of the slope, and a restart every n steps."""

import numpy as np


def direction(g, s, y):
    """The columns of s and y are the pairs."""
    gamma = s[:, -1] @ s[:, -1] / (s[:, -1] @ y[:, -1])
    products = s.T @ y
    upper = np.triu(products)
    p = np.linalg.solve(upper, s.T @ g)
    middle = np.diag(np.diag(products)) + gamma * y.T @ y
    return gamma * (y @ p - g) - s @ np.linalg.solve(upper.T, middle @ p - gamma * y.T @ g)


def search(grad, x, g, d):
    a, slope_a, b = 0.0, g @ d, min(1.0, 0.1 / np.linalg.norm(d))
    new = grad(x + b * d)
    for _ in range(20):
        if abs(new @ d) <= 1e-3 * abs(g @ d):
            break
        a, slope_a, b = b, new @ d, b - (new @ d) * (b - a) / (new @ d - slope_a)
        new = grad(x + b * d)
    return x + b * d, new


def l_bfgs(f, grad, x0, eps, m):
    x, g, k = x0, grad(x0), 0
    while np.linalg.norm(g) > eps:
        if k % len(x) == 0:
            s = y = np.empty((len(x), 0))
        point, new = search(grad, x, g, direction(g, s, y) if s.size else -g)
        s = np.column_stack([s, point - x])[:, -m:]
        y = np.column_stack([y, new - g])[:, -m:]
        x, g, k = point, new, k + 1
    return x
