"""The point that each common mistake gives."""

from collections.abc import Callable

import numpy as np

from reference.arrays import Vector
from reference.cases import Case
from reference.catalogue.projections.solver import project_ball
from reference.task import Mistake
from reference.text import Text, say


def _in(kind: str, code: str, formula: Callable[..., Vector], text: Text) -> Mistake:
    def answer(case: Case) -> Vector:
        return formula(**case.arguments) if case.kind == kind else case.expected

    return Mistake(code, text, answer)


MISTAKES = (
    _in(
        "ball",
        "always-to-sphere",
        lambda a, centre, radius: centre + radius * (a - centre) / np.linalg.norm(a - centre),
        say("Points inside the ball are moved to its surface. They are their own projections."),
    ),
    _in(
        "ball",
        "centre-ignored",
        lambda a, centre, radius: project_ball(a, 0 * centre, radius),
        say(
            "Your answers are projections on a ball around the origin, and not around the given "
            "centre."
        ),
    ),
    _in(
        "orthant",
        "reflected",
        lambda a: np.abs(a),
        say("Negative entries change their sign. That point is feasible, but not the nearest."),
    ),
    _in(
        "affine",
        "rows-not-orthonormal",
        lambda a, A, b: a - A.T @ (A @ a - b),
        say(
            "Your answers are those of the formula for orthonormal rows, in which AAᵀ has no part."
        ),
    ),
    _in(
        "monotone",
        "not-pooled",
        lambda a: np.sort(a),
        say("You sort the entries. The nearest monotone vector averages them where they fall."),
    ),
    _in(
        "monotone",
        "not-pooled",
        lambda a: np.maximum.accumulate(a),
        say("You take the running maximum. The nearest monotone vector lowers entries too."),
    ),
)
