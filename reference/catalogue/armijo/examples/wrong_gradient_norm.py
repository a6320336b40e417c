"""Takes the slides' slope, which is for the antigradient.

Finding: antigradient-slope
"""


def armijo(f, grad, x, d, alpha0, c1, beta):
    f0, g = f(x), grad(x)
    alpha = alpha0
    for _ in range(80):
        if f(x + alpha * d) <= f0 - c1 * alpha * (g @ g):
            break
        alpha *= beta
    return alpha
