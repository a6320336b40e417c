"""Both trials on each axis, a factor of 2, and a pattern point that is kept only if better."""

import numpy as np


def hooke_jeeves(f, x0, eps):
    x, fx = x0, f(x0)
    steps = np.full(len(x), 0.8)
    while np.linalg.norm(steps) > eps:
        y, fy = x, fx
        for move in np.diag(steps)[::-1]:
            options = [(fy, y), (f(y - move), y - move), (f(y + move), y + move)]
            fy, y = min(options, key=lambda option: option[0])
        if fy >= fx:
            steps /= 10
            continue
        p = y + 2 * (y - x)
        fp = f(p)
        x, fx = (p, fp) if fp < fy else (y, fy)
    return x
