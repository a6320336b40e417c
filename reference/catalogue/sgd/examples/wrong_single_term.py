"""Takes one term in each step.

Finding: batch-size
"""


def sgd(batch_grad, m, x0, alpha, batch, steps, rng):
    x = x0
    for _ in range(steps):
        x = x - alpha * batch_grad(x, rng.integers(0, m, 1))
    return x
