"""Away steps over the points met so far, with the short step."""

import numpy as np


def frank_wolfe(f, grad, lmo, x0, eps):
    atoms, weights = [x0], np.ones(1)
    x = x0
    for _ in range(1000):
        g = grad(x)
        s = lmo(g)
        if g @ (x - s) <= eps:
            break
        worst = max(np.flatnonzero(weights > 1e-12), key=lambda i: g @ atoms[i])
        if g @ (x - s) >= g @ (atoms[worst] - x):
            d = s - x
            gamma = min(1.0, -(g @ d) / (4 * (d @ d)))
            atoms.append(s)
            weights = np.append((1 - gamma) * weights, gamma)
        else:
            d = x - atoms[worst]
            gamma = min(weights[worst] / (1 - weights[worst]), -(g @ d) / (4 * (d @ d)))
            weights = (1 + gamma) * weights
            weights[worst] -= gamma
        x = x + gamma * d
    return x
