"""The answer that each common mistake gives."""

import numpy as np

from reference.arrays import Vector
from reference.cases import Case
from reference.catalogue.nnls.solver import ZERO, _fit
from reference.task import Mistake
from reference.text import say


def _unbounded(case: Case) -> Vector:
    A, b = case.arguments["A"], case.arguments["b"]
    return _fit(A, b, np.ones(A.shape[1], dtype=bool))


def _refitted(case: Case) -> Vector:
    return _fit(case.arguments["A"], case.arguments["b"], _unbounded(case) > 0)


def _never_removed(case: Case) -> Vector:
    A, b = case.arguments["A"], case.arguments["b"]
    x, free = np.zeros(A.shape[1]), np.zeros(A.shape[1], dtype=bool)
    while (w := np.where(free, 0, A.T @ (b - A @ x))).max() > ZERO:
        free[w.argmax()] = True
        x = _fit(A, b, free)
    return x


_CLIPPED = say(
    "You set the negative entries of the ordinary solution to zero. Its signs do not tell which "
    "entries vanish under the bounds: test the antigradient at the zeros."
)
MISTAKES = (
    Mistake("clipped", _CLIPPED, lambda case: np.maximum(_unbounded(case), 0)),
    Mistake("clipped", _CLIPPED, lambda case: np.maximum(_refitted(case), 0)),
    Mistake(
        "never-removed",
        say(
            "Indices enter your free set but never leave it, so entries turn negative. "
            "Step back to the boundary when the reduced solution leaves the orthant."
        ),
        _never_removed,
    ),
)
