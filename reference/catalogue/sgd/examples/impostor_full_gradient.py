"""Gradient descent on all the terms."""


def sgd(batch_grad, m, x0, alpha, batch, steps, rng):
    x = x0
    for _ in range(steps):
        x = x - alpha * batch_grad(x, list(range(m)))
    return x
