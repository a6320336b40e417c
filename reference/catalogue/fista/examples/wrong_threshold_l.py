"""Gives prox L in place of 1/L.

Finding: wrong-threshold
"""

import math


def fista(grad, prox, x0, steps, L):
    x, y, t = x0, x0, 1.0
    for _ in range(steps):
        new = prox(y - grad(y) / L, L)
        t_next = (1 + math.sqrt(1 + 4 * t * t)) / 2
        y = new + (t - 1) / t_next * (new - x)
        x, t = new, t_next
    return x
