"""Computes f and the gradient at x for every trial.

Finding: repeated-evaluations
"""


def armijo(f, grad, x, d, alpha0, c1, beta):
    alpha = alpha0
    for _ in range(80):
        if f(x + alpha * d) <= f(x) + c1 * alpha * (grad(x) @ d):
            break
        alpha *= beta
    return alpha
