"""Shrinks the direction in place and prints the final value."""


def armijo(f, grad, x, d, alpha0, c1, beta):
    g, f0, alpha = grad(x), f(x), alpha0
    d *= alpha0
    while f(x + d) > f0 + c1 * g.dot(d):
        d *= beta
        alpha *= beta
    print("value", f(x + d))
    return alpha
