"""Offsets on a sphere that shrinks after a run of failures."""

import numpy as np


def random_descent(f, x0, radius, steps, rng, patience=15):
    best, failures = f(x0), 0
    for _ in range(steps):
        d = rng.standard_normal(x0.shape)
        y = x0 + radius * d / np.linalg.norm(d)
        value = f(y)
        failures += 1
        if value < best:
            x0[:] = y
            best, failures = value, 0
        elif failures == patience:
            radius, failures = radius / 2, 0
    return x0
