"""A search whose trials gather at one point has claimed that it is the minimum. However coarse a
tolerance is, it leaves the last trials about as far apart as they are from the minimum."""

from collections.abc import Iterator, Mapping

import numpy as np

from reference.arrays import Vector
from reference.checks.course import Course
from reference.checks.descent.departures import off_the_minimum
from reference.checks.places import first_place
from reference.checks.verdict import Rank
from reference.evidence.iterates.legible import RUN_AWAY
from reference.evidence.iterates.path import Path, slopes_left
from reference.evidence.trial import Trial
from reference.methods.exact_step import exact_step
from reference.text import say

# A five-point difference, a value and two gradients put seven calls together.
CROWD = 8
# The crowd is within the first share of its distance from the minimum, and within the second of
# the step, which keeps out backtracking by any factor up to 0.99.
OF_THE_MISS, OF_THE_STEP = 0.25, 0.04
# Shares of the way to the minimum. The statements ask for 0.01. One miss by the second is proof.
MISSED, FAR_MISSED = 0.02, 0.1
FEWEST_MISSES = 3
# On a shorter step, or one that gains a smaller share of |f|, close probes may compare wrongly.
SHORTEST, LEAST_GAIN = 1e-3, 1e-3

Tried = Mapping[int, Vector]
"""By the number of a step, the multiples of it that its search asked about, in order."""


def tried_on_rays(path: Path) -> Tried:
    return dict(enumerate(path.tried, start=1))


def gathers_elsewhere(runs: Mapping[Trial, tuple[Path, Tried]]) -> Course | None:
    misses = {trial: dict(_misses(*run)) for trial, run in runs.items()}
    sizes = [size for each in misses.values() for size in each.values()]
    if len(sizes) < FEWEST_MISSES and max(sizes, default=0.0) < FAR_MISSED:
        return None
    showing = (trial for trial, each in misses.items() if each)
    place = first_place(showing, lambda t: off_the_minimum(t, runs[t][0], min(misses[t])))
    text = say("Your search closes in on a point that is not the minimum along its line.")
    return Course("loose-search", text, place, Rank.CAUSE) if place else None


def _misses(path: Path, tried: Tried) -> Iterator[tuple[int, float]]:
    """Steps by their number, with the share of the way to the minimum by which each misses."""
    left = slopes_left(path)
    for number, multiples in tried.items():
        k = number - 1
        # The last call is at the end of the step, which may lie beside the crowd.
        crowd = multiples[-CROWD - 1 : -1]
        if not (left[k] > MISSED and crowd.size == CROWD and _is_resolved(path, k)):
            continue
        centre = crowd[-1]
        if (width := np.abs(crowd - centre).max()) > OF_THE_STEP * centre:
            continue
        try:
            minimum = exact_step(path.problem.f, path.points[k], path.steps[k])
        except (ArithmeticError, ValueError):
            continue
        way, miss = minimum - centre, min(abs(1 - centre / minimum), abs(1 - 1 / minimum))
        # A search on an interval that does not hold the minimum rightly gathers at an end.
        room = np.any((multiples - centre) * np.sign(way) > min(abs(way), centre) / 2)
        if miss > MISSED and width <= OF_THE_MISS * abs(way) and room:
            yield number, float(miss)


def _is_resolved(path: Path, k: int) -> bool:
    """The step is downhill, and neither tiny nor that of a run that has run away."""
    sound = SHORTEST < np.linalg.norm(path.steps[k]) < RUN_AWAY
    return bool(sound and -path.slopes[k] > LEAST_GAIN * abs(path.values[k]))
