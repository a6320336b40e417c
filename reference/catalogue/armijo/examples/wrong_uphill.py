"""Steps against d.

Finding: off-the-ray
"""


def armijo(f, grad, x, d, alpha0, c1, beta):
    f0, g = f(x), grad(x)
    alpha = alpha0
    for _ in range(80):
        if f(x - alpha * d) <= f0 + c1 * alpha * (g @ d):
            break
        alpha *= beta
    return alpha
