"""Antigradients made conjugate and normalised, with an early stop; returns (x, path)."""

import numpy as np


def conjugate_directions(grad, H, x0, tol=1e-9):
    x = np.array(x0, dtype=float)
    path, directions = [x], []
    for _ in range(x.size):
        g = grad(x)
        if np.linalg.norm(g) < tol:
            break
        s = -g
        for p in directions:
            s = s - (p @ H @ s) / (p @ H @ p) * p
        s /= np.linalg.norm(s)
        x = x - (g @ s) / (s @ H @ s) * s
        directions.append(s)
        path.append(x)
    return x, path
