"""Lists and uniform proposals, with a coin for uphill moves only."""

import math


def metropolis(energy, x0, theta, radius, steps, rng):
    x, e, chain = list(x0), energy(x0), []
    for _ in range(steps):
        y = [v + rng.uniform(-radius, radius) for v in x]
        new = energy(y)
        if new <= e or rng.random() < math.exp((e - new) / theta):
            x, e = y, new
        chain.append(x)
    return chain
