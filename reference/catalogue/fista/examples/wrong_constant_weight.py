"""A constant weight of 0.8.

Finding: wrong-momentum
"""


def fista(grad, prox, x0, steps, L):
    x = y = x0
    for _ in range(steps):
        new = prox(y - grad(y) / L, 1 / L)
        x, y = new, new + 0.8 * (new - x)
    return x
