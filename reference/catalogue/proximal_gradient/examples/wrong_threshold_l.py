"""Gives prox L in place of 1/L.

Finding: wrong-threshold
"""


def proximal_gradient(grad, prox, x0, steps, L):
    x = x0
    for _ in range(steps):
        x = prox(x - grad(x) / L, L)
    return x
