"""Asks for the gradient for lmo and again for the gap.

Finding: repeated-evaluations
"""


def frank_wolfe(f, grad, lmo, x0, eps):
    x = x0
    for k in range(200):
        d = lmo(grad(x)) - x
        gap = -grad(x) @ d
        if gap <= eps:
            break
        x = x + 2 / (k + 2) * d
    return x
