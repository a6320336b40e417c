"""The proximal heavy ball: the gradient is at x, not at y."""


def fista(grad, prox, x0, steps, L):
    x = before = x0
    for k in range(steps):
        x, before = prox(x - grad(x) / L + k / (k + 3) * (x - before), 1 / L), x
    return x
