import math

import numpy as np

from reference.arrays import Matrix, Objective, Vector


def metropolis(
    energy: Objective, x0: Vector, theta: float, radius: float, steps: int, rng: np.random.Generator
) -> Matrix:
    """Return the `steps` states of a chain that samples exp(-energy(x) / theta), one a row."""
    x, value, samples = x0, energy(x0), []
    for offset in radius * rng.uniform(-1, 1, (steps, x0.size)):
        proposed = energy(proposal := x + offset)
        if proposed <= value or rng.random() < math.exp((value - proposed) / theta):
            x, value = proposal, proposed
        samples.append(x)
    return np.array(samples)
