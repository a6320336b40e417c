"""Sums over the batch, as the textbook's formula does.

Finding: batch-scale
"""


def sgd(batch_grad, m, x0, alpha, batch, steps, rng):
    x = x0
    for _ in range(steps):
        x = x - alpha * batch * batch_grad(x, rng.integers(0, m, batch))
    return x
