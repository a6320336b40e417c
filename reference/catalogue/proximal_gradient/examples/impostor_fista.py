"""FISTA."""


def proximal_gradient(grad, prox, x0, steps, L):
    x = y = x0
    for k in range(steps):
        new = prox(y - grad(y) / L, 1 / L)
        x, y = new, new + k / (k + 3) * (new - x)
    return x
