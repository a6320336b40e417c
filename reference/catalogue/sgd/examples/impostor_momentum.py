"""Stochastic gradient descent with momentum."""


def sgd(batch_grad, m, x0, alpha, batch, steps, rng):
    x, v = x0, 0.0
    for _ in range(steps):
        v = 0.5 * v + batch_grad(x, rng.integers(0, m, batch))
        x = x - alpha * v
    return x
