"""Accepts any decrease.

Finding: simple-decrease
"""


def armijo(f, grad, x, d, alpha0, c1, beta):
    f0 = f(x)
    alpha = alpha0
    for _ in range(80):
        if f(x + alpha * d) < f0:
            break
        alpha *= beta
    return alpha
