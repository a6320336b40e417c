"""A generator that reshuffles one index array for each pass."""

import numpy as np


def batches(m, size, rng):
    order = np.arange(m)
    while True:
        rng.shuffle(order)
        yield from order.reshape(-1, size)


def sgd(batch_grad, m, x0, alpha, batch, steps, rng):
    x, loader = x0, batches(m, batch, rng)
    for _ in range(steps):
        x = x - alpha * batch_grad(x, next(loader))
    return x
