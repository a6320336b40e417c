"""The label that each common mistake gives."""

from functools import partial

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


def _if_stationary(case: Case, holds: bool | np.bool_, label: str) -> str:
    return label if holds and case.expected != "not stationary" else str(case.expected)


def _minors_not_strict(case: Case) -> str:
    return _if_stationary(case, (_leading_minors(case) > -ZERO).all(), "minimum")


def _zero_minor_gives_up(case: Case) -> str:
    return _if_stationary(case, (np.abs(_leading_minors(case)) < ZERO).any(), "undecided")


def _zero_eigenvalue_gives_up(case: Case) -> str:
    return _if_stationary(case, abs(_leading_minors(case)[-1]) < ZERO, "undecided")


def _semidefinite_suffices(signs: tuple[int, ...], case: Case) -> str:
    for sign in signs:
        if np.linalg.eigvalsh(sign * case.arguments["H"])[0] > -ZERO:
            return _if_stationary(case, True, "minimum" if sign > 0 else "maximum")
    return str(case.expected)


def _diagonal_only(case: Case) -> str:
    return stationary_point(case.arguments["g"], np.diag(np.diag(case.arguments["H"])))


_GIVES_UP = say(
    'You answer "undecided" wherever a minor or an eigenvalue is zero, but the rest of the matrix '
    "can still show a saddle."
)
_SEMIDEFINITE = say(
    "You take a singular semidefinite Hessian for an extremum. It is necessary, not enough."
)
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
            'You answer "minimum" wherever no leading minor is negative. Sylvester\'s test decides '
            "only when none of them is zero."
        ),
        _minors_not_strict,
    ),
    Mistake("leading-minors", _GIVES_UP, _zero_minor_gives_up),
    Mistake("leading-minors", _GIVES_UP, _zero_eigenvalue_gives_up),
    *(
        Mistake("semidefinite", _SEMIDEFINITE, partial(_semidefinite_suffices, signs))
        for signs in ((1, -1), (1,), (-1,))
    ),
    Mistake(
        "diagonal-only",
        say("Your answers follow the signs on the diagonal. The other entries count too."),
        _diagonal_only,
    ),
)
