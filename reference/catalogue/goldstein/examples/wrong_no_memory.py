"""Doubles and halves with no bracket.

Finding: step-cycles
"""


def goldstein(f, grad, x, d, c1, c2):
    f0, slope = f(x), grad(x) @ d
    alpha = 1.0
    for _ in range(100):
        value = f(x + alpha * d)
        if value > f0 + c1 * alpha * slope:
            alpha /= 2
        elif value < f0 + c2 * alpha * slope:
            alpha *= 2
        else:
            break
    return alpha
