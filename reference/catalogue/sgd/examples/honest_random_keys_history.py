"""A generator of sorted batches, each pass ordered by fresh random keys, and a history array."""

from itertools import islice

import numpy as np


def batches(m, batch, rng):
    while True:
        order = np.argsort(rng.random(m))
        for indices in order.reshape(m // batch, batch):
            yield np.sort(indices)


def sgd(batch_grad, m, x0, alpha, batch, steps, rng):
    history = np.empty((steps + 1, len(x0)))
    history[0] = x0
    for k, indices in enumerate(islice(batches(m, batch, rng), steps)):
        history[k + 1] = history[k] - alpha * batch_grad(history[k], indices)
    return history[-1]
