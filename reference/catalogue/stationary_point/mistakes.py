"""The label that each common mistake gives."""

import numpy as np

from reference.arrays import Vector
from reference.cases import Case
from reference.catalogue.stationary_point.solver import ZERO, stationary_point
from reference.task import Mistake
from reference.text import say


def _leading_minors(case: Case) -> Vector:
    matrix = case.arguments["H"]
    return np.array([np.linalg.det(matrix[:k, :k]) for k in range(1, len(matrix) + 1)])


def _gradient_ignored(case: Case) -> str:
    return stationary_point(0 * case.arguments["g"], case.arguments["H"])


def _minors_not_strict(case: Case) -> str:
    return "minimum" if (_leading_minors(case) > -ZERO).all() else str(case.expected)


def _zero_minor_gives_up(case: Case) -> str:
    return "undecided" if (np.abs(_leading_minors(case)) < ZERO).any() else str(case.expected)


def _semidefinite_suffices(case: Case) -> str:
    return "minimum" if np.linalg.eigvalsh(case.arguments["H"])[0] > -ZERO else "maximum"


def _diagonal_only(case: Case) -> str:
    return stationary_point(case.arguments["g"], np.diag(np.diag(case.arguments["H"])))


MISTAKES = (
    Mistake(
        "gradient-ignored",
        say(
            "You classify points whose gradient is not zero. The first-order condition comes first."
        ),
        _gradient_ignored,
    ),
    Mistake(
        "leading-minors",
        say(
            "You take leading minors that are zero or more for a minimum. "
            "Sylvester's test decides only when none of them is zero."
        ),
        _minors_not_strict,
    ),
    Mistake(
        "leading-minors",
        say(
            "You give up at a zero minor or eigenvalue, but the rest of the matrix can still "
            "show a saddle."
        ),
        _zero_minor_gives_up,
    ),
    Mistake(
        "semidefinite",
        say(
            "You take a singular semidefinite Hessian for an extremum. It is necessary, not enough."
        ),
        _semidefinite_suffices,
    ),
    Mistake(
        "diagonal-only",
        say("Your answers follow the signs on the diagonal. The other entries count too."),
        _diagonal_only,
    ),
)
