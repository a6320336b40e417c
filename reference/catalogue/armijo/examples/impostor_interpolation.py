"""Backtracks to the vertex of a parabola."""


def armijo(f, grad, x, d, alpha0, c1, beta):
    f0, g = f(x), grad(x)
    alpha = alpha0
    for _ in range(80):
        value = f(x + alpha * d)
        if value <= f0 + c1 * alpha * (g @ d):
            break
        alpha *= min(beta, max(0.1, alpha * (g @ d) / (2 * (f0 + alpha * (g @ d) - value))))
    return alpha
