"""Returns the last trial point.

Finding: not-lowest
"""


def random_descent(f, x0, radius, steps, rng):
    x, fx = x0, f(x0)
    for u in rng.uniform(-1, 1, (steps, len(x0))):
        y = x + radius * u / len(x0) ** 0.5
        fy = f(y)
        if fy < fx:
            x, fx = y, fy
    return y
