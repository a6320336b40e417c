"""Shrinks the step once more after it has passed.

Finding: one-step-late
"""


def armijo(f, grad, x, d, alpha0, c1, beta):
    f0, g = f(x), grad(x)
    alpha = alpha0
    for _ in range(80):
        passed = f(x + alpha * d) <= f0 + c1 * alpha * (g @ d)
        alpha *= beta
        if passed:
            break
    return alpha
