"""Armijo's rule from γ = 1."""


def frank_wolfe(f, grad, lmo, x0, eps):
    x = x0
    for _ in range(1000):
        g = grad(x)
        d = lmo(g) - x
        gap = -g @ d
        if gap <= eps:
            break
        gamma, here = 1.0, f(x)
        while f(x + gamma * d) > here - 0.3 * gamma * gap:
            gamma /= 2
        x = x + gamma * d
    return x
