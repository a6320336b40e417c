"""Coordinate descent: one coordinate a step, by a constant step or to the minimum on its axis."""

from collections.abc import Mapping, Sequence

import numpy as np

from reference.arrays import Vector
from reference.checks.descent.departures import (
    first_departure,
    first_uphill,
    pooled,
    rise_at,
    wrong_multiplier,
)
from reference.checks.descent.directions import CONFORMING, judged_path, uphill
from reference.checks.descent.neighbours import neighbour
from reference.checks.gradient.idle_axes import leaves_axes_out
from reference.checks.gradient.line_search import (
    EXACT_SLOPE,
    LOOSE,
    first_miss,
    loose_search,
    require_every_minimum,
)
from reference.checks.gradient.strays import axes, tell_of_strays
from reference.checks.gradient.trial_points import looks_elsewhere
from reference.checks.places import Place, first_place, told_apart
from reference.checks.verdict import DEPARTS, WRONG_METHOD, Verdict
from reference.evidence.differences import plain_log
from reference.evidence.iterates.path import SAME_STEP, Path, moved_axes, slopes_left
from reference.evidence.iterates.reading import call_at, meets_eps, path_of, whole_path
from reference.evidence.trial import Trial
from reference.text import say

# Honest runs move one coordinate in every step; a gradient method does so in none.
SINGLE_SHARE = 0.95
# A constant step is the same every time, while step splitting can end at one multiplier in over
# 0.7 of its steps. A search is inexact where the derivative is already small.
FORM_SHARE = {"constant": 0.97, "gauss-seidel": CONFORMING}
# Enough sweeps to tell a rule by; a run that never stops would outvote the others.
JUDGED_STEPS = 80
# Points for each step. A constant step visits one, or three with a derivative by differences.
SEARCH_POINTS = 3.5
# The error of a partial derivative by a one-sided difference with h = 1e-5, at a curvature of 15.
DIFFERENCE_ERROR = 1e-4

# A broken search ends at one multiplier too, so the sentence does not call it a constant.
_OVERSHOOTS = say("Your steps go so far past the minimum along their axis that f rises.")

Paths = Mapping[Trial, Path]


def single_steps(trials: Sequence[Trial], *, forms: frozenset[str]) -> Verdict:
    return tell_of_strays(_single_steps(trials, forms), trials, axes)


def _single_steps(trials: Sequence[Trial], forms: frozenset[str]) -> Verdict:
    verdict = Verdict()
    paths = {t: path for t in trials if len(path := judged_path(t, unfinished=JUDGED_STEPS))}
    if looks_elsewhere(verdict, trials) or leaves_axes_out(verdict, trials) or not paths:
        return verdict
    single = {trial: moved_axes(path).sum(axis=1) == 1 for trial, path in paths.items()}
    shares = {trial: float(each.mean()) for trial, each in single.items()}
    verdict.measure("single", say("Share of steps that change one coordinate"), shares, theory=1.0)
    if pooled(single) >= SINGLE_SHARE:
        _require_form(verdict, trials, paths, forms)
        return verdict
    code = DEPARTS if pooled(single) >= CONFORMING else WRONG_METHOD
    text = (code == WRONG_METHOD and neighbour(paths.values())) or say(
        "Only {single} of {steps} moves, to a trial point or to the next iterate, change one "
        "coordinate alone.",
        single=sum(int(each.sum()) for each in single.values()),
        steps=sum(each.size for each in single.values()),
    )
    verdict.fault(trials, 0.0, code, text, first_departure(single, _several_axes))
    return verdict


def _require_form(
    verdict: Verdict, trials: Sequence[Trial], paths: Paths, forms: frozenset[str]
) -> None:
    multipliers = {trial: _multipliers(path) for trial, path in paths.items()}
    fits = {
        "constant": {trial: _constant(trial, path) for trial, path in paths.items()},
        "gauss-seidel": {trial: slopes_left(path) <= EXACT_SLOPE for trial, path in paths.items()},
    }
    shown = {form for form, each in fits.items() if pooled(each) >= FORM_SHARE[form]}
    searches = np.median([_points_per_step(trial) for trial in paths]) > SEARCH_POINTS
    if searches and not all(map(meets_eps, paths)):
        # A broken search can end at the same edge of its interval every time.
        shown.discard("constant")
    climbs = pooled({trial: each < 0 for trial, each in multipliers.items()}) >= CONFORMING
    if climbs and searches:
        # Its trials have not lain uphill only, so no wrong sign of the direction explains this.
        text = say("Your steps miss the minimum along their axis, and most of them go uphill.")
        verdict.fault(trials, 0.0, "uphill", text, first_miss(fits["gauss-seidel"]))
    elif climbs:
        verdict.fault(trials, 0.0, "uphill", uphill(), first_uphill(paths))
    elif not shown and searches:
        loose_search(verdict, trials, fits["gauss-seidel"])
    elif not shown:
        text = say(
            "Your steps neither keep one multiplier nor end at the minimum along their axis."
        )
        place = first_departure(
            fits["constant"], lambda t, step: wrong_multiplier(t, paths[t], step, multipliers[t])
        )
        if place and (rise := _first_overshoot(paths)) and (rise.step or 0) < (place.step or 0):
            text, place = _OVERSHOOTS, rise
        verdict.fault(trials, LOOSE, "loose-search", text, place)
    elif not shown & forms:
        text = (
            say("Your step is constant, and this assignment asks for the Gauss–Seidel step.")
            if "constant" in shown
            else say("You minimise along each axis, and this assignment asks for a constant step.")
        )
        place = first_place(paths, lambda t: wrong_multiplier(t, paths[t], 1, multipliers[t]))
        verdict.fault(trials, 0.0, WRONG_METHOD, text, place)
    elif "constant" in shown:
        if place := _first_overshoot(paths):
            verdict.fault(trials, 0.0, "step-too-long", _OVERSHOOTS, place)
    else:
        require_every_minimum(verdict, paths)


def _first_overshoot(paths: Paths) -> Place | None:
    """A step that leaves more slope than it found has gone over twice the way to the minimum."""
    falls = {
        trial: (slopes_left(path) <= 1) | (np.abs(_partials(path)) < trial.eps)
        for trial, path in paths.items()
    }
    return first_departure(falls, lambda trial, step: rise_at(trial, paths[trial], step))


def _several_axes(trial: Trial, step: int) -> Place:
    path = path_of(trial)
    start, end = told_apart(path.points[step - 1], path.points[step])
    detail = say(
        "your calls go from {start} to {end}, which differs in {count} coordinates.",
        start=start,
        end=end,
        count=int(moved_axes(path)[step - 1].sum()),
    )
    return Place(trial, step, detail, call_at(trial, path.points[step]))


def _points_per_step(trial: Trial) -> float:
    points = {np.asarray(call.point).tobytes() for call in plain_log(trial).calls}
    return len(points) / len(whole_path(trial))


def _along_moved_axis(path: Path, rows: np.ndarray) -> Vector:
    return np.asarray(rows[np.arange(len(path)), np.abs(path.steps).argmax(axis=1)])


def _partials(path: Path) -> Vector:
    return _along_moved_axis(path, path.gradients)


def _multipliers(path: Path) -> Vector:
    """The α of each step, for the coordinate that it moves."""
    return -_along_moved_axis(path, path.steps) / _partials(path)


def _constant(trial: Trial, path: Path) -> np.ndarray:
    """Whether each step has the multiplier of the first one that has any."""
    multipliers, sizes = _multipliers(path), np.abs(_partials(path))
    errors = SAME_STEP + (DIFFERENCE_ERROR if trial.log.to("f") else 0.0) / sizes
    first = int(np.argmax(sizes > trial.eps))
    allowed = (errors + errors[first]) * abs(multipliers[first])
    return np.asarray(np.abs(multipliers - multipliers[first]) <= allowed)
