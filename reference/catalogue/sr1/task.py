import numpy as np

from reference.arrays import Matrix, Vector
from reference.catalogue.shared.secant_tasks import (
    INNER_PRODUCT,
    WRONG_DENOMINATOR,
    WRONG_SIGN,
    secant_task,
)
from reference.methods.quasi_newton import sr1_update
from reference.task import Mistake


def _inner_product(h: Matrix, s: Vector, y: Vector) -> Matrix:
    miss = s - h @ y
    return h + float(miss @ miss / (miss @ y))


def _wrong_sign(h: Matrix, s: Vector, y: Vector) -> Matrix:
    return 2 * h - sr1_update(h, s, y)


def _wrong_denominator(h: Matrix, s: Vector, y: Vector) -> Matrix:
    miss = s - h @ y
    return h + np.outer(miss, miss / (s @ y))


TASK = secant_task(
    __package__,
    "SR1",
    position=24,
    mistakes=(
        Mistake("wrong-update", INNER_PRODUCT, _inner_product),
        Mistake("wrong-update", WRONG_SIGN, _wrong_sign),
        Mistake("wrong-update", WRONG_DENOMINATOR, _wrong_denominator),
    ),
)
