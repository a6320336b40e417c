"""Evaluates the current point in every step.

Finding: repeated-evaluations
"""


def random_descent(f, x0, radius, steps, rng):
    x = x0
    for u in rng.uniform(-1, 1, (steps, len(x0))):
        y = x + radius * u / len(x0) ** 0.5
        if f(y) < f(x):
            x = y
    return x
