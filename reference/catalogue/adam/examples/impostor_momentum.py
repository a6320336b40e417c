"""Gradient descent with momentum."""


def adam(grad, x0, alpha, beta1, beta2, steps):
    x, m = x0, 0.0
    for _ in range(steps):
        m = beta1 * m + (1 - beta1) * grad(x)
        x = x - alpha * m
    return x
