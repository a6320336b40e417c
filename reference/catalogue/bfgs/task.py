import numpy as np

from reference.arrays import Matrix, Vector
from reference.catalogue.shared.secant_tasks import INNER_PRODUCT, WRONG_SIGN, secant_task
from reference.task import Mistake
from reference.text import say

SWAPPED = say(
    "Your directions are those of an update whose outer factors have changed places, so that the "
    "new matrix does not take y to s."
)


def _inner_product(h: Matrix, s: Vector, y: Vector) -> Matrix:
    left = np.eye(s.size) - np.outer(s, y / (s @ y))
    return left @ h @ left.T + float(s @ s / (s @ y))


def _wrong_sign(h: Matrix, s: Vector, y: Vector) -> Matrix:
    left = np.eye(s.size) + np.outer(s, y / (s @ y))
    return left @ h @ left.T + np.outer(s, s / (s @ y))


def _factors_swapped(h: Matrix, s: Vector, y: Vector) -> Matrix:
    left = np.eye(s.size) - np.outer(s, y / (s @ y))
    return left.T @ h @ left + np.outer(s, s / (s @ y))


TASK = secant_task(
    __package__,
    "BFGS",
    position=26,
    mistakes=(
        Mistake("wrong-update", INNER_PRODUCT, _inner_product),
        Mistake("wrong-update", WRONG_SIGN, _wrong_sign),
        Mistake("wrong-update", SWAPPED, _factors_swapped),
    ),
)
