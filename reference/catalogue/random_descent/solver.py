import numpy as np

from reference.arrays import Objective, Vector


def random_descent(
    f: Objective, x0: Vector, radius: float, steps: int, rng: np.random.Generator
) -> Vector:
    """Return the lowest point found by `steps` random trials within `radius` of the current one."""
    x, value = x0, f(x0)
    directions = rng.normal(size=(steps, x0.size))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    lengths = radius * rng.random((steps, 1)) ** (1 / x0.size)
    for offset in lengths * directions:
        if (trial_value := f(trial := x + offset)) < value:
            x, value = trial, trial_value
    return x
