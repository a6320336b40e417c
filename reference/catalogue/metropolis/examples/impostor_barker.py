"""Barker's rule, which samples the same distribution."""

import math


def metropolis(energy, x0, theta, radius, steps, rng):
    x, e, samples = x0, energy(x0), []
    for offset in radius * rng.uniform(-1, 1, (steps, len(x0))):
        y = x + offset
        new = energy(y)
        if rng.random() < 1 / (1 + math.exp(min((new - e) / theta, 50))):
            x, e = y, new
        samples.append(x)
    return samples
