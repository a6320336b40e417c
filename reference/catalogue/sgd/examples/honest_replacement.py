"""Indices drawn with replacement, updating in place."""


def sgd(batch_grad, m, x0, alpha, batch, steps, rng):
    for _ in range(steps):
        g = batch_grad(x0, rng.integers(m, size=batch))
        g *= alpha
        x0 -= g
    return x0
