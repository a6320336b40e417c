"""Coordinate by coordinate on lists, with running powers of the betas."""

import math


def adam(grad, x0, alpha, beta1, beta2, steps):
    x, m, v = list(x0), [0] * len(x0), [0] * len(x0)
    p1 = p2 = 1
    for _ in range(steps):
        p1, p2 = p1 * beta1, p2 * beta2
        for i, g in enumerate(grad(x)):
            m[i] = beta1 * m[i] + (1 - beta1) * g
            v[i] = beta2 * v[i] + (1 - beta2) * g * g
            x[i] -= alpha * m[i] / (1 - p1) / (math.sqrt(v[i] / (1 - p2)) + 1e-8)
    return x
