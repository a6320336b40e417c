from collections.abc import Callable

import numpy as np

from reference.arrays import Vector


def linear_cg(matvec: Callable[[Vector], Vector], b: Vector, x0: Vector, eps: float) -> Vector:
    """Return x with ||b - matvec(x)|| <= eps, found by conjugate gradients."""
    x = x0
    r = p = b - matvec(x)
    while np.linalg.norm(r) > eps:
        product, squared = matvec(p), r @ r
        alpha = squared / (p @ product)
        x, r = x + alpha * p, r - alpha * product
        p = r + (r @ r / squared) * p
    return x
