"""Applies prox to the third sequence, with the step 1/(θL)."""

import math


def fista(grad, prox, x0, steps, L):
    x, z, theta = x0, x0, 1.0
    for _ in range(steps):
        y = (1 - theta) * x + theta * z
        step = 1 / (theta * L)
        z = prox(z - step * grad(y), step)
        x = (1 - theta) * x + theta * z
        theta = (math.sqrt(theta**4 + 4 * theta**2) - theta**2) / 2
    return x
