"""Ignores L.

Finding: wrong-step
"""


def proximal_gradient(grad, prox, x0, steps, L):
    x = x0
    for _ in range(steps):
        x = prox(x - 0.01 * grad(x), 0.01)
    return x
