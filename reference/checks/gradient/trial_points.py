"""Searches that look in the wrong place. Their iterates are misread, so this is judged first."""

from collections.abc import Sequence

import numpy as np

from reference.arrays import Matrix
from reference.checks.course import Course
from reference.checks.descent.departures import rise_at, uphill_search, uphill_search_text
from reference.checks.places import Place, first_place, shown, told_apart
from reference.checks.verdict import Rank, Verdict
from reference.evidence.iterates.products import units
from reference.evidence.iterates.reading import meets_eps, path_of
from reference.evidence.trial import Trial
from reference.text import say

# Within the first search, unless that is very short.
FIRST_CALLS = 12
# Multiples of one vector agree in direction to rounding, and two trials differ in length by more.
SAME_DIRECTION, OTHER_LENGTH = 1e-10, 0.01
# Of the lengths of x0 and its gradient. First trials go up to ten times as far.
FAR_AWAY = 100


def looks_elsewhere(verdict: Verdict, trials: Sequence[Trial]) -> bool:
    return _lacks_its_base(verdict, trials) or _looks_uphill(verdict, trials)


def _looks_uphill(verdict: Verdict, trials: Sequence[Trial]) -> bool:
    """A first search that looks uphill may end where it began, and leave a run that is right."""
    places = {trial: place for trial in trials if (place := uphill_search(trial))}
    if 2 * len(places) <= len(trials):
        places = {trial: place for trial, place in places.items() if not meets_eps(trial)}
    if places:
        verdict.fault(trials, 0.0, "uphill", uphill_search_text(), first_place(places, places.get))
    return bool(places)


def _lacks_its_base(verdict: Verdict, trials: Sequence[Trial]) -> bool:
    if found := without_a_base(trials):
        verdict.fault(trials, 0.0, *found)
    return bool(found)


def without_a_base(trials: Sequence[Trial]) -> Course | None:
    """The first search of most runs lies on a line through the origin."""
    telling = [trial for trial in trials if trial.case.arguments["x0"].any() and len(trial.log)]
    places = {trial: place for trial in telling if (place := _multiples(trial))}
    if 2 * len(places) <= len(telling):
        return None
    if all(map(_has_run_away, places.values())) and (rise := first_place(trials, _first_rise)):
        text = say("Your code takes a step that raises f, and its points run away.")
        return Course("diverges", text, rise, Rank.CAUSE)
    text = say(
        "Some of your trial points are multiples of one vector: they lie on a line through the "
        "origin, and not through the current point."
    )
    shown_on = min(places, key=lambda trial: trial.case.hidden)
    return Course("off-the-ray", text, places[shown_on], Rank.CAUSE)


def _has_run_away(place: Place) -> bool:
    """Steps that diverge line up with the steepest axis, and from afar it passes the origin."""
    x0, point = place.trial.case.arguments["x0"], place.trial.log.calls[place.calls[0]].point
    scale = np.linalg.norm(x0) + np.linalg.norm(place.trial.case.problem.grad(x0))
    return bool(np.linalg.norm(point) > FAR_AWAY * scale)


def _first_rise(trial: Trial) -> Place | None:
    path = path_of(trial)
    rises = np.flatnonzero(np.diff(path.values) > 0)
    return rise_at(trial, path, int(rises[0]) + 1) if rises.size else None


def _multiples(trial: Trial) -> Place | None:
    x0, problem = trial.case.arguments["x0"], trial.case.problem
    points = np.array([call.point for call in trial.log.calls[:FIRST_CALLS]])
    lengths = np.linalg.norm(points, axis=1)
    pairs = _parallel(points, points) & (lengths[:, None] > (1 + OTHER_LENGTH) * lengths)
    pairs &= ~_parallel(points, x0[None])
    if not problem.minimiser.any():
        # Here a sound search may pass through the origin, but not along the first gradient.
        pairs &= _parallel(points, problem.grad(x0)[None])
    if not pairs.any():
        return None
    calls = sorted(np.argwhere(pairs)[0].tolist())
    one, other = told_apart(*points[calls])
    detail = say(
        "from {start} your search tries {one} and {other}.", start=shown(x0), one=one, other=other
    )
    return Place(trial, 1, detail, (calls[0],))


def _parallel(first: Matrix, second: Matrix) -> np.ndarray:
    """Of each row of the first with each row of the second."""
    one, other = units(first)[:, None], units(second)
    gaps = np.linalg.norm([one - other, one + other], axis=-1).min(axis=0)
    return np.asarray(gaps <= SAME_DIRECTION)
