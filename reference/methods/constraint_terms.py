"""The penalty and barrier terms, as functions of rows of constraint values."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from reference.arrays import Matrix, Vector
from reference.theory import Theory

Weights = Callable[[Matrix], Matrix]
"""From rows of constraint values to the term's derivative by each; NaN where it has none."""


def quadratic_penalty(c: Matrix) -> Matrix:
    return 2 * np.maximum(c, 0)


def barrier_term(power: int, c: Matrix) -> Matrix:
    """The derivative of (−c)^−power, or of −ln(−c) for the power 0. NaN outside."""
    return max(power, 1) * np.where(c < 0, -c, np.nan) ** -(power + 1)


class Term(NamedTuple):
    """The inner function is f + t·value, or f + value/t for an `interior` term."""

    name: str
    interior: bool
    value: Callable[[Vector], float]
    weights: Weights

    def scale(self, t: float) -> float:
        return 1 / t if self.interior else t

    def bound(self, c: Vector, t: float) -> float:
        """What the stopping test compares with eps at the minimiser for `t`."""
        return float(-c @ self.weights(c) / t if self.interior else c.max())


def _squared_excess(c: Vector) -> float:
    return float(np.sum(np.maximum(c, 0) ** 2))


def _barrier_value(power: int, c: Vector) -> float:
    return float(np.sum((-c) ** -power if power else -np.log(-c))) if c.max() < 0 else np.inf


PENALTY = Term("P_t", False, _squared_excess, quadratic_penalty)
BARRIERS = tuple(
    Term(
        f"B_t (p = {power})" if power else "B_t",
        True,
        partial(_barrier_value, power),
        partial(barrier_term, power),
    )
    for power in (0, 1, 2)
)


@dataclass(frozen=True)
class Continuation(Theory):
    terms: tuple[Term, ...] = ()
    """Those that the statement accepts, its own first."""
