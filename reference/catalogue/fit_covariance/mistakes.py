"""The matrix that each common mistake gives."""

import numpy as np

from reference.arrays import Matrix
from reference.cases import Case
from reference.task import Mistake
from reference.text import say


def _rescaled(case: Case, variance: float) -> Matrix:
    return variance * np.linalg.inv(case.problem.curvature)


def _squares(case: Case) -> float:
    return float(2 * case.problem.f(case.problem.minimiser))


def _points(case: Case) -> int:
    return len(case.problem.residual(case.problem.minimiser))


def _freedom(case: Case) -> int:
    return _points(case) - len(case.problem.minimiser)


_DIVISOR = say("The divisor is too large. Each fitted parameter uses up one degree of freedom.")
_NUMERATOR = say("The matrix has the right shape but not the right size. Look at the numerator.")

MISTAKES = (
    Mistake("degrees-of-freedom", _DIVISOR, lambda c: _rescaled(c, _squares(c) / _points(c))),
    Mistake("degrees-of-freedom", _DIVISOR, lambda c: _rescaled(c, _squares(c) / (_points(c) - 1))),
    Mistake("sum-of-squares", _NUMERATOR, lambda c: _rescaled(c, _squares(c) ** 0.5 / _freedom(c))),
    Mistake("sum-of-squares", _NUMERATOR, lambda c: c.expected / 2),
    Mistake(
        "variance-missing",
        say("The matrix does not depend on the residuals. Estimate the variance of the data."),
        lambda c: _rescaled(c, 1.0),
    ),
    Mistake(
        "entrywise-inverse",
        say("Each entry was inverted by itself. The formula needs the inverse of the matrix."),
        lambda c: _squares(c) / _freedom(c) / c.problem.curvature,
    ),
)
