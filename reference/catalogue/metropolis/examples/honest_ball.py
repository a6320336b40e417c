"""Proposals in the ball by rejection, returning the acceptance rate too."""

import numpy as np


def metropolis(energy, x0, theta, radius, steps, rng):
    e, chain, accepted = energy(x0), [], 0
    while len(chain) < steps:
        d = 2 * rng.random(x0.size) - 1
        if d @ d > 1:
            continue
        new = energy(x0 + radius * d)
        if rng.binomial(1, np.exp(min(0, (e - new) / theta))):
            x0 += radius * d
            e, accepted = new, accepted + 1
        chain.append(x0.copy())
    return np.array(chain), accepted / steps
