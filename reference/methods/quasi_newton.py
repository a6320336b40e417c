"""The quasi-Newton iteration and its updates of the inverse Hessian's estimate."""

from collections.abc import Callable

import numpy as np

from reference.arrays import Gradient, Matrix, Objective, Vector

Update = Callable[[Matrix, Vector, Vector], Matrix]

ARMIJO = 1e-4
# A denominator below this share of its vectors' lengths is mostly rounding.
VANISHING = 1e-8


def quasi_newton(f: Objective, grad: Gradient, x: Vector, eps: float, update: Update) -> Vector:
    """Steps along −H·g by Armijo's rule, with H renewed by `update(H, s, y)` after each."""
    h, g, value = np.eye(x.size), grad(x), f(x)
    while np.linalg.norm(g) > eps:
        s = -h @ g
        if g @ s > 0:
            s = -s
        while (lower := f(x + s)) > value + ARMIJO * (g @ s):
            s = s / 2
        x, value, previous = x + s, lower, g
        g = grad(x)
        h = update(h, s, g - previous)
    return x


def sr1_update(h: Matrix, s: Vector, y: Vector) -> Matrix:
    miss = s - h @ y
    if (miss @ y) ** 2 <= VANISHING**2 * (miss @ miss) * (y @ y):
        return h
    return h + np.outer(miss, miss / (miss @ y))


def dfp_update(h: Matrix, s: Vector, y: Vector) -> Matrix:
    hy = h @ y
    return h + np.outer(s, s / (s @ y)) - np.outer(hy, hy / (y @ hy))


def bfgs_update(h: Matrix, s: Vector, y: Vector) -> Matrix:
    scaled = s / (s @ y)
    left = np.eye(s.size) - np.outer(scaled, y)
    return left @ h @ left.T + np.outer(scaled, s)
