from collections import deque

import numpy as np

from reference.arrays import Gradient, Objective, Vector

ARMIJO = 1e-4


def l_bfgs(f: Objective, grad: Gradient, x0: Vector, eps: float, m: int) -> Vector:
    """Return x with ||grad(x)|| <= eps, found by BFGS steps from the last m pairs."""
    pairs: deque[tuple[Vector, Vector]] = deque(maxlen=m)
    x, g, value = x0, grad(x0), f(x0)
    while np.linalg.norm(g) > eps:
        s = -_two_loops(pairs, g)
        while not (lower := f(x + s)) <= value + ARMIJO * (g @ s):
            s = s / 2
        x, value, previous = x + s, lower, g
        g = grad(x)
        if s @ (g - previous) > 0:
            pairs.append((s, g - previous))
        else:
            pairs.clear()
    return x


def _two_loops(pairs: deque[tuple[Vector, Vector]], q: Vector) -> Vector:
    if not pairs:
        return q
    weights = []
    for s, y in reversed(pairs):
        weights.append(s @ q / (s @ y))
        q = q - weights[-1] * y
    s, y = pairs[-1]
    r: Vector = s @ y / (y @ y) * q
    for s, y in pairs:
        r = r + (weights.pop() - y @ r / (s @ y)) * s
    return r
