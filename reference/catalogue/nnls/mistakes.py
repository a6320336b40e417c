"""The answer that each common mistake gives."""

import numpy as np

from reference.arrays import Vector
from reference.cases import Case
from reference.catalogue.nnls.solver import ZERO, _fit
from reference.checks.answers.mismatch import beside
from reference.checks.places import shown
from reference.task import Mistake
from reference.text import Text, say


def _unbounded(case: Case) -> Vector:
    A, b = case.arguments["A"], case.arguments["b"]
    return _fit(A, b, np.ones(A.shape[1], dtype=bool))


def refitted(case: Case) -> Vector:
    return np.maximum(_fit(case.arguments["A"], case.arguments["b"], _unbounded(case) > 0), 0)


def never_removed(case: Case) -> Vector:
    A, b = case.arguments["A"], case.arguments["b"]
    x, free = np.zeros(A.shape[1]), np.zeros(A.shape[1], dtype=bool)
    while (w := np.where(free, 0, A.T @ (b - A @ x))).max() > ZERO:
        free[w.argmax()] = True
        x = _fit(A, b, free)
    return x


def one_step_back(case: Case) -> Vector:
    return stepping_back_once(case)[0]


def stepping_back_once(case: Case) -> tuple[Vector, bool]:
    """The answer, and whether the loop came to its end: the slip can cycle."""
    A, b = case.arguments["A"], case.arguments["b"]
    x, free = np.zeros(A.shape[1]), np.zeros(A.shape[1], dtype=bool)
    for _ in range(4 * x.size):
        if (w := np.where(free, 0, A.T @ (b - A @ x))).max() <= ZERO:
            return x, True
        free[w.argmax()] = True
        if (falling := (z := _fit(A, b, free)) < 0).any():
            free &= x + np.min(x[falling] / (x - z)[falling]) * (z - x) > ZERO
            z = _fit(A, b, free)
        x = z
    return x, False


def compare(case: Case, x: Vector) -> Text:
    """With the condition that the answer breaks most."""
    A, b = case.arguments["A"], case.arguments["b"]
    w = A.T @ (b - A @ x)
    i = int(np.argmax(np.abs(np.minimum(x, -w))))
    if x[i] < 0 and x[i] <= -w[i]:
        broken = say("Your entry {i} is negative.", i=i + 1)
    elif x[i] <= ZERO:
        broken = say(
            "Your entry {i} is zero, and the antigradient there is {w} > 0.", i=i + 1, w=shown(w[i])
        )
    else:
        broken = say(
            "Your entry {i} is positive, and the antigradient there is {w}, not 0.",
            i=i + 1,
            w=shown(w[i]),
        )
    return say("{problem} {advice}", problem=beside(x, case.expected, 1e-7), advice=broken)


_CLIPPED = say(
    "Your answers are zero just where the ordinary solution is negative. Its signs do not tell "
    "which entries vanish under the bounds."
)
MISTAKES = (
    Mistake("clipped", _CLIPPED, lambda case: np.maximum(_unbounded(case), 0)),
    Mistake("clipped", _CLIPPED, refitted),
    Mistake(
        "never-removed",
        say(
            "Your answers are those of a free set that indices enter and never leave, so entries "
            "turn negative. The method steps back to the boundary there."
        ),
        never_removed,
    ),
    Mistake(
        "one-step-back",
        say(
            "Your answers are those of one step back to the boundary, after which the reduced "
            "solution is taken even if it is still negative. That step may be needed several "
            "times in a row."
        ),
        one_step_back,
    ),
)
