"""The directions that the thresholds give, rightly and wrongly read."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from reference.arrays import Matrix
from reference.cases import Case
from reference.checks.course import Course
from reference.checks.descent.departures import wrong_direction
from reference.checks.descent.directions import ALIGNED
from reference.checks.places import shown
from reference.checks.verdict import Rank
from reference.evidence.iterates.path import Path, cosines, moved_axes
from reference.evidence.trial import Trial
from reference.text import say

Rules = NDArray[np.intp]
ALL = 2


def never_back(first: Rules) -> Rules:
    return np.maximum.accumulate(first)


def staying_with_all(first: Rules) -> Rules:
    return np.where(never_back(first) == ALL, ALL, first)


@dataclass(frozen=True)
class Thresholded:
    """A `Formula` for `recurrence.replay`."""

    choose: Callable[[Rules], Rules] = np.asarray
    """From the first rule that applies at each iterate, the rule that is used there."""
    size: Callable[[Matrix], Matrix] = np.abs

    def __call__(self, case: Case, points: Matrix, gradients: Matrix) -> Matrix:
        size, given = self.size(gradients), case.arguments
        sets = np.stack([size >= given["high"], size > given["low"], np.full(size.shape, True)])
        rules = self.choose(sets.any(axis=2).argmax(axis=0))
        return np.where(sets[rules, np.arange(len(points))], -gradients, 0.0)


def other_coordinates(trial: Trial, path: Path, step: int, predicted: Matrix) -> Course | None:
    """A `Cause`: the step follows the antigradient, but not in the coordinates that are due."""
    moved, gradient = moved_axes(path)[step - 1], path.gradients[step - 1]
    if not cosines(path.steps[step - 1 : step], -(gradient * moved)[None])[0] >= ALIGNED:
        return None
    own, due = (", ".join(map(str, np.flatnonzero(each) + 1)) for each in (moved, predicted[-1]))
    detail = say(
        "the gradient is {gradient}, with low = {low} and high = {high}. Your step moves the "
        "coordinates [{own}], and the method's moves [{due}].",
        gradient=shown(gradient),
        low=shown(trial.case.arguments["low"]),
        high=shown(trial.case.arguments["high"]),
        own=own,
        due=due,
    )
    place = replace(wrong_direction(trial, path.first(step), step, predicted), detail=detail)
    text = say("Your steps move other coordinates than those that the thresholds choose.")
    return Course("wrong-coordinates", text, place, Rank.CAUSE)
