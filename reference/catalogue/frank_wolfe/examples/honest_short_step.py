"""The short step with L = 4."""


def frank_wolfe(f, grad, lmo, x0, eps):
    x = x0
    for _ in range(1000):
        g = grad(x)
        d = lmo(g) - x
        gap = -g @ d
        if gap <= eps:
            break
        x = x + min(1.0, gap / (4 * (d @ d))) * d
    return x
