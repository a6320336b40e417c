"""Gradient descent that ignores the set."""


def frank_wolfe(f, grad, lmo, x0, eps):
    x = x0
    for _ in range(40):
        x = x - grad(x) / 4
    return x
