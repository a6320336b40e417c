"""Always takes the Cauchy point.

Finding: slow-convergence
"""

import numpy as np


def step(g, h, radius):
    reach = radius / np.linalg.norm(g)
    return -g * (min(reach, g @ g / (g @ h @ g)) if g @ h @ g > 0 else reach)


def trust_region(f, grad, hess, x0, eps):
    x, radius = x0, 1.0
    for _ in range(60):
        g, h = grad(x), hess(x)
        if np.linalg.norm(g) <= eps:
            break
        p = step(g, h, radius)
        rho = (f(x + p) - f(x)) / (g @ p + p @ h @ p / 2)
        if rho < 0.25:
            radius /= 4
        elif rho > 0.75:
            radius = max(radius, 2 * np.linalg.norm(p))
        if rho > 0.1:
            x = x + p
    return x
