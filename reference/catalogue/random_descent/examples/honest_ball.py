"""Offsets uniform in the ball, returning the point and its value."""

import numpy as np


def random_descent(f, x0, radius, steps, rng):
    x, fx = x0, f(x0)
    for _ in range(steps):
        d = rng.normal(size=len(x))
        y = x + radius * rng.random() ** (1 / len(x)) * d / np.linalg.norm(d)
        fy = f(y)
        if fy < fx:
            x, fx = y, fy
    return x, fx
