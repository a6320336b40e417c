"""The proximal gradient method."""


def fista(grad, prox, x0, steps, L):
    x = x0
    for _ in range(steps):
        x = prox(x - grad(x) / L, 1 / L)
    return x
