"""A constant γ.

Finding: constant-step
"""


def frank_wolfe(f, grad, lmo, x0, eps):
    x = x0
    for _ in range(250):
        g = grad(x)
        d = lmo(g) - x
        gap = -g @ d
        if gap <= eps:
            break
        x = x + 0.02 * d
    return x
