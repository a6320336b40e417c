"""Divides the mean by the batch size.

Finding: batch-scale
"""


def sgd(batch_grad, m, x0, alpha, batch, steps, rng):
    x = x0
    for _ in range(steps):
        x = x - alpha / batch * batch_grad(x, rng.integers(0, m, batch))
    return x
