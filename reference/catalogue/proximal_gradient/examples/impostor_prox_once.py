"""Gradient descent, with prox only at the end."""


def proximal_gradient(grad, prox, x0, steps, L):
    x = x0
    for _ in range(steps):
        x = x - grad(x) / L
    return prox(x, 1 / L)
