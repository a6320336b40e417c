"""Changes x in place and records the same array in every row.

Finding: broken-chain
"""

import math


def metropolis(energy, x0, theta, radius, steps, rng):
    x, e, samples = x0, energy(x0), []
    for offset in radius * rng.uniform(-1, 1, (steps, len(x0))):
        y = x + offset
        new = energy(y)
        if new <= e or rng.random() < math.exp((e - new) / theta):
            x[:], e = y, new
        samples.append(x)
    return samples
