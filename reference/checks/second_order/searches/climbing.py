"""A search along a direction that points uphill. It ends where it began, so no step shows it."""

from collections.abc import Mapping

import numpy as np

from reference.checks.places import Place, first_place, shown
from reference.checks.second_order.trial_steps import PARTLY
from reference.checks.verdict import Verdict
from reference.evidence.iterates.path import Path, cosines
from reference.evidence.quasi_newton.updates import along
from reference.evidence.trial import Trial
from reference.text import say

# A search that may look behind its start turns to the downhill side within a few trials.
FEWEST_TRIALS = 10
# Later gradients are so short that rounding can spoil an update.
FIRST_STEPS = 4
# Of the angle with the gradient: far above rounding.
LEAST_COSINE = 1e-3


def refuse_uphill_searches(verdict: Verdict, paths: Mapping[Trial, Path]) -> None:
    """For an update that keeps its matrix positive definite on a convex function."""
    if place := first_place(paths, lambda trial: _first_climb(trial, paths[trial])):
        text = say(
            "In some cases you search along a direction that points uphill. The method's matrix "
            "stays positive definite, and gives no such direction."
        )
        verdict.fault(paths, PARTLY, "uphill", text, place)


def _first_climb(trial: Trial, path: Path) -> Place | None:
    calls = trial.log.calls
    for k in range(1, min(len(path), FIRST_STEPS) + 1):
        x, g = path.points[k], path.gradients[k]
        here = (i for i, c in enumerate(calls) if c.oracle == "grad" and np.array_equal(c.point, x))
        later = range(next(here, len(calls)), len(calls))
        tried = [i for i in later if calls[i].oracle == "f" and np.any(calls[i].point != x)]
        if len(tried) < FEWEST_TRIALS or not np.linalg.norm(g) > trial.eps:
            continue
        moves = np.array([calls[i].point - x for i in tried[:FEWEST_TRIALS]])
        # The search that led here may have asked for this slope on its way.
        one_line = all(along(move, moves[0]) for move in moves)
        if not one_line or along(moves[0], path.steps[k - 1]):
            continue
        if cosines(moves, np.tile(g, (len(moves), 1))).min() > LEAST_COSINE:
            detail = say(
                "from {start}, where the gradient is {gradient}, your code tries {point}. Its "
                "first {count} trials all lie on that side.",
                start=shown(x),
                gradient=shown(g),
                point=shown(x + moves[0]),
                count=FEWEST_TRIALS,
            )
            return Place(trial, k + 1, detail, (tried[0],))
    return None
