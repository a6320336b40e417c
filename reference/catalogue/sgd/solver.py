from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from reference.arrays import Vector


def sgd(
    batch_grad: Callable[[Vector, NDArray[np.int64]], Vector],
    m: int,
    x0: Vector,
    alpha: float,
    batch: int,
    steps: int,
    rng: np.random.Generator,
) -> Vector:
    """Return x after `steps` steps, each against the mean gradient of a fresh random batch."""
    x = x0
    for _ in range(steps):
        x = x - alpha * batch_grad(x, rng.choice(m, size=batch, replace=False))
    return x
