"""Normal proposals and logarithmic coins drawn in advance."""

import numpy as np


def metropolis(energy, x0, theta, radius, steps, rng):
    coins = np.log(rng.random(steps))
    moves = radius * rng.standard_normal((steps, x0.size))
    chain, e = np.tile(x0, (steps + 1, 1)), energy(x0)
    for k in range(steps):
        chain[k + 1] = chain[k]
        new = energy(chain[k] + moves[k])
        if coins[k] < (e - new) / theta:
            chain[k + 1] += moves[k]
            e = new
    return chain
