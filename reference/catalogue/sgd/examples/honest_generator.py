"""A generator of batches, as the columns of each epoch's shuffled table."""

from itertools import islice

import numpy as np


def batches(m, size, rng):
    while True:
        order = np.argsort(rng.random(m))
        for column in order.reshape(size, -1).T:
            yield sorted(column.tolist())


def sgd(batch_grad, m, x0, alpha, batch, steps, rng):
    x = x0
    for indices in islice(batches(m, batch, rng), steps):
        x = x - alpha * batch_grad(x, indices)
    return x
