"""Two exact antigradient steps, then BFGS with an inexact search.

Tasks: dfp, sr1
"""

import numpy as np


def search(grad, x, d, share):
    """Bisects on the slope until this share of it is left."""
    low, high, start = 0.0, 2.0, abs(grad(x) @ d)
    for _ in range(40):
        alpha = (low + high) / 2
        slope = grad(x + alpha * d) @ d
        if abs(slope) <= share * start:
            break
        low, high = (alpha, high) if slope < 0 else (low, alpha)
    return alpha * d


def impostor(grad, x0, eps):
    x, g, h = x0, grad(x0), np.eye(len(x0))
    for k in range(100):
        if np.linalg.norm(g) <= eps:
            break
        s = search(grad, x, -h @ g, 1e-3 if k < 2 else 0.06)
        x = x + s
        y = grad(x) - g
        g = g + y
        if k >= 2:
            left = np.eye(len(x)) - np.outer(s, y) / (s @ y)
            h = left @ h @ left.T + np.outer(s, s) / (s @ y)
    return x
