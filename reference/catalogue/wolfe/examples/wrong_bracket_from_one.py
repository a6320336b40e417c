"""Bisects [0, 1], so the step never grows past 1.

Finding: step-too-short
"""


def wolfe(f, grad, x, d, c1, c2):
    f0, slope = f(x), grad(x) @ d
    low, high, alpha = 0.0, 1.0, 0.5
    for _ in range(20):
        value = f(x + alpha * d)
        if value > f0 + c1 * alpha * slope:
            high = alpha
        elif grad(x + alpha * d) @ d < c2 * slope:
            low = alpha
        else:
            break
        alpha = (low + high) / 2
    return alpha
