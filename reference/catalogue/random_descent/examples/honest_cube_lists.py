"""Plain lists, with offsets from the inscribed cube."""

import math


def random_descent(f, x0, radius, steps, rng):
    x = list(x0)
    half = radius / math.sqrt(len(x))
    best = f(x)
    for _ in range(steps):
        y = [v + rng.uniform(-half, half) for v in x]
        value = f(y)
        if value < best:
            x, best = y, value
    return x
