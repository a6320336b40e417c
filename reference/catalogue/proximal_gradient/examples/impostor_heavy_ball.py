"""The proximal heavy ball."""


def proximal_gradient(grad, prox, x0, steps, L):
    x = before = x0
    for k in range(steps):
        x, before = prox(x - grad(x) / L + k / (k + 3) * (x - before), 1 / L), x
    return x
