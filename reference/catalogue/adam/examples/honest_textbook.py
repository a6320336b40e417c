"""The recurrence as stated, with the history returned too."""

import numpy as np


def adam(grad, x0, alpha, beta1, beta2, steps, tiny=1e-8):
    x, m, v, history = x0, 0, 0, [x0]
    for k in range(1, steps + 1):
        g = grad(x)
        m = beta1 * m + (1 - beta1) * g
        v = beta2 * v + (1 - beta2) * g**2
        x = x - alpha * (m / (1 - beta1**k)) / (np.sqrt(v / (1 - beta2**k)) + tiny)
        history.append(x)
    return x, history
