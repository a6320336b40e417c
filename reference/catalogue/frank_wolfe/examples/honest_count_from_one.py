"""γ = 2/(k + 2) from k = 1, as a convex combination."""

import numpy as np


def frank_wolfe(f, grad, lmo, x0, eps):
    x = np.array(x0, dtype=float)
    for k in range(1, 1001):
        g = grad(x)
        s = lmo(g)
        gap = float(g @ (x - s))
        if gap < eps:
            break
        gamma = 2 / (k + 2)
        x = (1 - gamma) * x + gamma * s
    return x, gap
