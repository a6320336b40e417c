import numpy as np

from reference.arrays import Matrix, Vector
from reference.catalogue.shared.secant_tasks import (
    INNER_PRODUCT,
    WRONG_DENOMINATOR,
    WRONG_SIGN,
    secant_task,
)
from reference.task import Mistake


def _inner_product(h: Matrix, s: Vector, y: Vector) -> Matrix:
    hy = h @ y
    return h + float(s @ s / (s @ y) - hy @ hy / (y @ hy))


def _wrong_sign(h: Matrix, s: Vector, y: Vector) -> Matrix:
    hy = h @ y
    return h + np.outer(s, s / (s @ y)) + np.outer(hy, hy / (y @ hy))


def _wrong_denominator(h: Matrix, s: Vector, y: Vector) -> Matrix:
    hy = h @ y
    return h + np.outer(s, s / (s @ y)) - np.outer(hy, hy / (y @ y))


TASK = secant_task(
    __package__,
    "DFP",
    position=25,
    mistakes=(
        Mistake("wrong-update", INNER_PRODUCT, _inner_product),
        Mistake("wrong-update", WRONG_SIGN, _wrong_sign),
        Mistake("wrong-update", WRONG_DENOMINATOR, _wrong_denominator),
    ),
)
