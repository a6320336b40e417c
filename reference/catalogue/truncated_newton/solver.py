from collections.abc import Callable
from functools import partial
from math import sqrt

import numpy as np

from reference.arrays import Gradient, Objective, Vector

ARMIJO = 1e-4


def truncated_newton(
    f: Objective,
    grad: Gradient,
    hessvec: Callable[[Vector, Vector], Vector],
    x0: Vector,
    eps: float,
) -> Vector:
    """Return x with ||grad(x)|| <= eps, found by Newton steps from rough solves."""
    x, value = x0, f(x0)
    while (length := np.linalg.norm(g := grad(x))) > eps:
        d = _solve(partial(hessvec, x), g, min(0.5, sqrt(length)) * float(length))
        while not (lower := f(x + d)) <= value + ARMIJO * (g @ d):
            d = d / 2
        x, value = x + d, lower
    return x


def _solve(times_hessian: Callable[[Vector], Vector], g: Vector, tolerance: float) -> Vector:
    d, r, p = np.zeros_like(g), -g, -g
    while np.linalg.norm(r) > tolerance:
        image = times_hessian(p)
        if p @ image <= 0:
            return d if d.any() else -g
        a = r @ r / (p @ image)
        d, r, old = d + a * p, r - a * image, r
        p = r + r @ r / (old @ old) * p
    return d
