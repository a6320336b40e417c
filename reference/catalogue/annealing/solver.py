import math

import numpy as np

from reference.arrays import Objective, Vector

HOT, COLD, RADIUS = 5.0, 0.02, 1.0


def annealing(f: Objective, x0: Vector, steps: int, rng: np.random.Generator) -> Vector:
    """Return the lowest point seen by a Metropolis chain that cools over `steps` proposals."""
    x, value = x0, f(x0)
    best, lowest = x, value
    offsets = RADIUS * rng.uniform(-1, 1, (steps, x0.size))
    for theta, offset in zip(np.geomspace(HOT, COLD, steps), offsets, strict=True):
        proposed = f(proposal := x + offset)
        if proposed <= value or rng.random() < math.exp((value - proposed) / theta):
            x, value = proposal, proposed
        if value < lowest:
            best, lowest = x, value
    return best
