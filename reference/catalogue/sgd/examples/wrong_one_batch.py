"""Draws one batch before the loop.

Finding: stale-batches
"""


def sgd(batch_grad, m, x0, alpha, batch, steps, rng):
    x, chosen = x0, rng.choice(m, batch)
    for _ in range(steps):
        x = x - alpha * batch_grad(x, chosen)
    return x
