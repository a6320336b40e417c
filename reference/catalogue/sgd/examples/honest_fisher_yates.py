"""Plain lists and explicit loops, each batch from its own partial Fisher-Yates shuffle."""

import numpy as np


def draw(m, batch, rng):
    pool = list(range(m))
    for i in range(batch):
        j = int(rng.integers(i, m))
        pool[i], pool[j] = pool[j], pool[i]
    return pool[:batch]


def sgd(batch_grad, m, x0, alpha, batch, steps, rng):
    x = [float(value) for value in x0]
    for _ in range(steps):
        g = batch_grad(np.array(x), draw(m, batch, rng))
        for i in range(len(x)):
            x[i] -= alpha * float(g[i])
    return np.array(x)
