"""Whether a search along a line ends where it should."""

from collections.abc import Mapping, Sequence

import numpy as np

from reference.arrays import Vector
from reference.checks.descent.departures import (
    first_departure,
    off_the_minimum,
    pooled,
)
from reference.checks.descent.directions import ALIGNED, CONFORMING
from reference.checks.gradient.gathering import gathers_elsewhere, tried_on_rays
from reference.checks.places import Place, first_place, shown
from reference.checks.verdict import Verdict, typical
from reference.evidence.iterates.path import (
    Path,
    cosines,
    moved_axes,
    shares_of_the_way,
    slopes_left,
)
from reference.evidence.iterates.reading import meets_eps, path_of
from reference.evidence.iterates.searches import calls_in_step, new_points
from reference.evidence.trial import Trial
from reference.text import say

# The slope left at the end of a step, as a share of that at its start. On a parabola it equals
# the step's relative error: a search to 0.01 leaves up to 0.06.
EXACT_SLOPE = 0.1
# A run that searches but misses the minimum this often has a poor search, not another method.
LOOSE = 0.5
SOMETIMES_LOOSE = 0.7
# A search that is too coarse for the short steps near the minimiser misses most of this many.
LAST_STEPS = 10
# Of the first error: a search that got this far is sound but for its tolerance.
NEAR = 0.05
# The share of a search's moves that are its last and shortest.
FINEST_GAPS = 0.02
# The statements ask for 1%. The quadratic model's step is up to 3% off.
FAR_OFF = 0.05
# In the multiplier: the tolerance of 0.01 that labs give a search on [0, 1], and some to spare.
COARSEST = 0.012
# A tolerance is about four times the median error that it leaves, and this allows for chance.
TOLERANCE_BY_MEDIAN = 12
# Two searches along nearly one line can be misread as one.
STRAY_MISSES = 2

MANY_MISS = say("Many of your steps end far from the minimum along their direction.")


def loose_search(
    verdict: Verdict, trials: Sequence[Trial], exact: Mapping[Trial, np.ndarray]
) -> None:
    text = say(
        "Only {exact} of {steps} steps end at the minimum along their line.",
        exact=sum(int(each.sum()) for each in exact.values()),
        steps=sum(each.size for each in exact.values()),
    )
    mark = LOOSE if pooled(exact) >= LOOSE * CONFORMING else 0.0
    verdict.fault(trials, mark, "loose-search", text, first_miss(exact))


def first_miss(exact: Mapping[Trial, np.ndarray]) -> Place | None:
    return first_departure(exact, lambda t, step: off_the_minimum(t, path_of(t), step))


def require_every_minimum(
    verdict: Verdict, paths: Mapping[Trial, Path], *, far: float = FAR_OFF, conjugate: bool = False
) -> None:
    """For searches that are mostly exact. A sound one leaves no step `far` of its slope.
    `conjugate` directions have the scale of the antigradient, without following it."""
    _stalled_searches(verdict, list(paths))
    if verdict.notes:
        return
    # A fixed tolerance excuses short steps only where the other steps show it too.
    due = {trial: _exact_multipliers(path, conjugate) for trial, path in paths.items()}
    errors = np.concatenate([slopes_left(path) * due[trial] for trial, path in paths.items()])
    tolerance = min(COARSEST, TOLERANCE_BY_MEDIAN * (typical(errors) or 0.0))
    near = {
        trial: ~(slopes_left(path) > np.fmax(far, _blur(trial, path, due[trial], tolerance)))
        for trial, path in paths.items()
    }
    if (count := sum(int((~each).sum()) for each in near.values())) > STRAY_MISSES:
        text = say(
            "{count} of your steps miss the minimum along their line by far more than 1%.",
            count=count,
        )
        verdict.fault(paths, SOMETIMES_LOOSE, "loose-search", text, first_miss(near))
    elif found := gathers_elsewhere({t: (path, tried_on_rays(path)) for t, path in paths.items()}):
        verdict.fault(paths, SOMETIMES_LOOSE, *found)


def _blur(trial: Trial, path: Path, multipliers: Vector, tolerance: float) -> Vector:
    """The share of each exact step that a fixed tolerance leaves open. It may be eps, in the
    distance or in the multiplier."""
    distances = np.linalg.norm(path.steps, axis=1) / np.abs(shares_of_the_way(path))
    return np.fmax(trial.eps / distances, max(tolerance, trial.eps) / multipliers)


def _exact_multipliers(path: Path, conjugate: bool) -> Vector:
    """NaN for a step whose direction has another scale than the antigradient."""
    part = -path.gradients[:-1] * moved_axes(path)
    plain = conjugate | (cosines(path.steps, part) >= ALIGNED)
    taken = -path.slopes / np.sum(part**2, axis=1)
    return np.where(plain, np.abs(taken / shares_of_the_way(path)), np.nan)


def _stalled_searches(verdict: Verdict, trials: Sequence[Trial]) -> None:
    """The runs that go on in vain once their steps are too short for the search."""
    unsolved = [trial for trial in trials if not meets_eps(trial)]
    places = {t: place for t in unsolved if (place := _jitters(t) or _stands_still(t))}
    text = say(
        "Near the minimiser, where they have to be short, your steps no longer end at the minimum "
        "along their line, and the run gets no nearer."
    )
    verdict.fault(places, LOOSE, "loose-search", text, first_place(places, places.get))


def _jitters(trial: Trial) -> Place | None:
    path = path_of(trial)
    exact = slopes_left(path) <= EXACT_SLOPE
    if len(path) < len(path_of(trial.baseline)) + LAST_STEPS or not _is_near(path):
        return None
    late = exact[-LAST_STEPS:].mean() < CONFORMING
    return off_the_minimum(trial, path, int(np.argmin(exact)) + 1) if late else None


def _stands_still(trial: Trial) -> Place | None:
    path = path_of(trial)
    calls = calls_in_step(trial, path, len(path) + 1)
    firsts, points = new_points(trial, calls, path.points[-1])
    if 2 * len(calls) < len(trial.log) or len(points) < LAST_STEPS or not _is_near(path):
        return None
    gaps = np.linalg.norm(np.diff(points, axis=0), axis=1)
    gap = np.quantile(gaps, FINEST_GAPS)
    due = np.linalg.norm(path.gradients[-1]) / path.problem.spectrum[1]
    if gap < EXACT_SLOPE * due:
        return None
    detail = say(
        "at {point} a step of about {due} is needed. Your search ends with its points about {gap} "
        "apart, and the point stays as it is.",
        point=shown(path.points[-1]),
        due=shown(due, 2),
        gap=shown(gap, 2),
    )
    return Place(trial, len(path) + 1, detail, (firsts[int(np.argmin(gaps))],))


def _is_near(path: Path) -> bool:
    return bool(path.errors[-1] < NEAR * path.errors[0])
