"""The plain loop."""


def armijo(f, grad, x, d, alpha0, c1, beta):
    f0, slope = f(x), grad(x) @ d
    while f(x + alpha0 * d) > f0 + c1 * alpha0 * slope:
        alpha0 *= beta
    return alpha0
