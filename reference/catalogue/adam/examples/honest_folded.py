"""Corrections folded into the step, updating in place."""

import numpy as np


def adam(grad, x0, alpha, beta1, beta2, steps):
    m, v = np.zeros((2, x0.size))
    for k in range(1, steps + 1):
        g = grad(x0)
        m += (1 - beta1) * (g - m)
        g *= g
        v += (1 - beta2) * (g - v)
        x0 -= alpha * np.sqrt(1 - beta2**k) / (1 - beta1**k) * m / (np.sqrt(v) + 1e-8)
    return x0
