"""Applies prox first and the gradient step last.

Finding: wrong-return
"""


def proximal_gradient(grad, prox, x0, steps, L):
    x = x0
    for _ in range(steps):
        x = prox(x, 1 / L)
        x = x - grad(x) / L
    return x
