"""Steps c/k without normalising; the best point is picked from a history."""

import numpy as np


def subgradient(f, subgrad, x0, steps):
    x = np.array(x0, dtype=float)
    history = []
    for k in range(steps):
        history.append((f(x), x.copy()))
        x -= 0.8 / (k + 1) * subgrad(x)
    value, best = min(history, key=lambda pair: pair[0])
    return best, value
