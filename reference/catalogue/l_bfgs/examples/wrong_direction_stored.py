"""The pair holds the direction, not the step.

Finding: wrong-update
"""

import numpy as np


def direction(g, steps, changes):
    q = g.copy()
    alphas = np.zeros(len(steps))
    for i in range(len(steps) - 1, -1, -1):
        alphas[i] = steps[i] @ q / (steps[i] @ changes[i])
        q -= alphas[i] * changes[i]
    if steps:
        q *= steps[-1] @ changes[-1] / (changes[-1] @ changes[-1])
    for i in range(len(steps)):
        beta = changes[i] @ q / (steps[i] @ changes[i])
        q += (alphas[i] - beta) * steps[i]
    return -q


def l_bfgs(f, grad, x0, eps, m):
    x, g, steps, changes = x0, grad(x0), [], []
    for _ in range(150):
        if np.linalg.norm(g) <= eps:
            break
        d = direction(g, steps, changes)
        t, value = 1.0, f(x)
        while t > 1e-8 and f(x + t * d) > value + 1e-4 * t * (g @ d):
            t *= 0.5
        x = x + t * d
        new = grad(x)
        s, y, g = d, new - g, new
        if s @ y > 1e-10:
            steps.append(s)
            changes.append(y)
        if len(steps) > m:
            del steps[0], changes[0]
    return x
