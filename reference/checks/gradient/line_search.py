"""Whether a search along a line ends where it should."""

from collections.abc import Mapping, Sequence

import numpy as np

from reference.arrays import Vector
from reference.checks.descent.departures import (
    first_departure,
    pooled,
    uphill_search,
    uphill_search_text,
)
from reference.checks.descent.directions import CONFORMING
from reference.checks.places import MOST_ROWS, Place, first_place, rows_to, shown, told_apart
from reference.checks.verdict import Verdict
from reference.evidence.iterates.path import Path, slopes_left
from reference.evidence.iterates.reading import call_at, meets_eps, path_of
from reference.evidence.iterates.searches import calls_in_step, new_points
from reference.evidence.trial import Trial
from reference.methods.exact_step import exact_step
from reference.text import say

# The slope left at the end of a step, as a share of that at its start. On a parabola it equals
# the step's relative error: a search to 0.01 leaves up to 0.06.
EXACT_SLOPE = 0.1
# A run that searches but misses the minimum this often has a poor search, not another method.
LOOSE = 0.5
# A search that is too coarse for the short steps near the minimiser misses most of this many.
LAST_STEPS = 10
# Of the first error: a search that got this far is sound but for its tolerance.
NEAR = 0.05
# The share of a search's moves that are its last and shortest.
FINEST_GAPS = 0.02


def looks_uphill(verdict: Verdict, trials: Sequence[Trial]) -> bool:
    places = {t: place for t in trials if not meets_eps(t) and (place := uphill_search(t))}
    if places:
        verdict.fault(trials, 0.0, "uphill", uphill_search_text(), first_place(places, places.get))
    return bool(places)


def loose_search(
    verdict: Verdict, trials: Sequence[Trial], exact: Mapping[Trial, np.ndarray]
) -> None:
    text = say(
        "Only {exact} of {steps} steps end at the minimum along their line.",
        exact=sum(int(each.sum()) for each in exact.values()),
        steps=sum(each.size for each in exact.values()),
    )
    mark = LOOSE if pooled(exact) >= LOOSE * CONFORMING else 0.0
    verdict.fault(trials, mark, "loose-search", text, first_departure(exact, off_the_minimum))


def stalled_searches(verdict: Verdict, trials: Sequence[Trial]) -> None:
    """For searches that are mostly exact: the runs that go on in vain once they are not."""
    unsolved = [trial for trial in trials if not meets_eps(trial)]
    places = {t: place for t in unsolved if (place := _jitters(t) or _stands_still(t))}
    text = say(
        "Your line search is too coarse for the short steps near the minimiser, so the run gets "
        "no nearer."
    )
    verdict.fault(places, LOOSE, "loose-search", text, first_place(places, places.get))


def _jitters(trial: Trial) -> Place | None:
    path = path_of(trial)
    exact = slopes_left(path) <= EXACT_SLOPE
    if len(path) < len(path_of(trial.baseline)) + LAST_STEPS or not _is_near(path):
        return None
    late = exact[-LAST_STEPS:].mean() < CONFORMING
    return off_the_minimum(trial, int(np.argmin(exact)) + 1) if late else None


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


def off_the_minimum(trial: Trial, step: int) -> Place:
    path = path_of(trial)
    due = [_line_minimum(path, k) if k >= step - MOST_ROWS else None for k in range(step)]
    best = _line_minimum(path, step - 1)
    start, own, right = told_apart(path.points[step - 1], path.points[step], best)
    value, least = told_apart(path.values[step], path.problem.f(best))
    detail = say(
        "from {start} your code goes to {own}, where f is {value}. Along that line f is least at "
        "{right}, where it is {least}.",
        start=start,
        own=own,
        value=value,
        right=right,
        least=least,
    )
    rows = rows_to(step, path.points[1:], due)
    return Place(trial, step, detail, call_at(trial, path.points[step]), say("Point"), rows)


def _line_minimum(path: Path, k: int) -> Vector:
    x, line = path.points[k], path.steps[k] / np.linalg.norm(path.steps[k])
    # Scaled to the quadratic model's step, so that the search's tolerance is a share of the step.
    move = -(path.gradients[k] @ line) / (line @ path.problem.curvature @ line) * line
    return np.asarray(x + exact_step(path.problem.f, x, move) * move)
