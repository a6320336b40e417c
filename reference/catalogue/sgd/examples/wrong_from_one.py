"""Numbers the terms from 1.

Finding: terms-missed
"""


def sgd(batch_grad, m, x0, alpha, batch, steps, rng):
    x = x0
    for _ in range(steps):
        x = x - alpha * batch_grad(x, rng.integers(1, m, batch))
    return x
