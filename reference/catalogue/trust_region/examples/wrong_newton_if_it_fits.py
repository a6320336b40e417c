"""Takes any Newton step that fits, also one that leads to a saddle.

Finding: saddle-point
"""

import numpy as np


def step(g, h, radius):
    reach = radius / np.linalg.norm(g)
    cauchy = -g * (min(reach, g @ g / (g @ h @ g)) if g @ h @ g > 0 else reach)
    newton = np.linalg.solve(h, -g)
    if np.linalg.norm(newton) <= radius:
        return newton
    if np.linalg.eigvalsh(h)[0] <= 0:
        return cauchy
    leg = newton - cauchy
    a, b, c = leg @ leg, cauchy @ leg, cauchy @ cauchy - radius**2
    return cauchy + leg * (np.sqrt(max(b * b - a * c, 0)) - b) / a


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
