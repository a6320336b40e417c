"""Lets the step decay.

Finding: wrong-step
"""


def sgd(batch_grad, m, x0, alpha, batch, steps, rng):
    x = x0
    for k in range(steps):
        x = x - alpha / (1 + k / 50) * batch_grad(x, rng.integers(0, m, batch))
    return x
