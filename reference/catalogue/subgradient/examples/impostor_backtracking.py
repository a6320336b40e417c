"""Gradient descent with a search that halves the step."""


def subgradient(f, subgrad, x0, steps):
    x, value = x0, f(x0)
    for _ in range(steps):
        g, alpha = subgrad(x), 0.5
        while (tried := f(x - alpha * g)) >= value and alpha > 1e-3:
            alpha /= 2
        x, value = x - alpha * g, tried
    return x
