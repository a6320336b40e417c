"""Three sequences with θ = 2/(k + 1)."""


def fista(grad, prox, x0, steps, L):
    x = v = x0
    for k in range(1, steps + 1):
        theta = 2 / (k + 1)
        y = (1 - theta) * x + theta * v
        new = prox(y - grad(y) / L, 1 / L)
        v = x + (new - x) / theta
        x = new
    return x
