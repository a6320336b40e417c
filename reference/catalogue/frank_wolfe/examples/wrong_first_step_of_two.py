"""Counts 2/(k + 1) from k = 0.

Finding: infeasible
"""


def frank_wolfe(f, grad, lmo, x0, eps):
    x = x0
    for k in range(200):
        g = grad(x)
        d = lmo(g) - x
        gap = -g @ d
        if gap <= eps:
            break
        x = x + 2 / (k + 1) * d
    return x
