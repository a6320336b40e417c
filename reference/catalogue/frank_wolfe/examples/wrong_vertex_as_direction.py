"""Steps along s in place of s − x.

Finding: wrong-method
"""


def frank_wolfe(f, grad, lmo, x0, eps):
    x = x0
    for k in range(30):
        g = grad(x)
        d = lmo(g) - x
        gap = -g @ d
        if gap <= eps:
            break
        x = x + 2 / (k + 2) * (d + x)
    return x
