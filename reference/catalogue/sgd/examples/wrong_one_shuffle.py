"""Shuffles once for all passes.

Finding: stale-batches
"""


def sgd(batch_grad, m, x0, alpha, batch, steps, rng):
    x, batches = x0, rng.permutation(m).reshape(-1, batch)
    for k in range(steps):
        x = x - alpha * batch_grad(x, batches[k % len(batches)])
    return x
