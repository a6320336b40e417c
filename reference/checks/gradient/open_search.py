"""Methods whose direction a formula fixes, and whose search for the length is left open."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from reference.arrays import Matrix
from reference.checks.descent.departures import EARLY, first_departure, pooled, rise_at
from reference.checks.descent.directions import CONFORMING, judged_path
from reference.checks.descent.recurrence import Cause, Formula, replay
from reference.checks.gradient.from_one import require_halving, require_start_at_one
from reference.checks.gradient.line_search import (
    EXACT_SLOPE,
    LOOSE,
    MANY_MISS,
    STRAY_MISSES,
    first_miss,
    loose_search,
    require_every_minimum,
)
from reference.checks.gradient.strays import antigradient, tell_of_strays
from reference.checks.gradient.trial_points import looks_elsewhere
from reference.checks.places import Place, first_place, shown, told_apart
from reference.checks.verdict import DEPARTS, WRONG_METHOD, Verdict
from reference.evidence.iterates.path import Path, slopes_left
from reference.evidence.iterates.reading import call_at, path_of
from reference.evidence.iterates.searches import is_blind, minimises
from reference.evidence.trial import Trial
from reference.task import Mistake
from reference.text import Text, say

# Relative to f; rounding gives a ten-thousandth of it.
RISE = 1e-12
# A ray is misread in a rare run. A slip that shows in few steps does so in most runs.
STRAY_RUNS = 1 / 3

_RISES = say("Your code takes a step that raises f.")


def directions_and_lengths(
    trials: Sequence[Trial],
    *,
    formulas: Sequence[Formula],
    share: float,
    mistakes: Sequence[Mistake],
    advice: Text,
    must_search: bool,
    cause: Cause | None,
    least_gain: float = 0.0,
) -> Verdict:
    """Where the directions are right, a search for the minimum must find it, and no step may
    raise f. Given a `least_gain`, any other search must halve from 1 until it gains that share
    of what the slope promises."""

    def direction(trial: Trial) -> Matrix:
        return formulas[0](trial.case, trial.case.arguments["x0"][None], -antigradient(trial))

    if looks_elsewhere(verdict := Verdict(), trials):
        return verdict
    held_to = partial(
        replay,
        trials,
        formulas=formulas,
        any_length=True,
        mistakes=mistakes,
        advice=advice,
        cause=cause,
        mostly=CONFORMING,
    )
    verdict = held_to(share=share)
    shares = verdict.readings.get("recurrence", {}).values()
    if not verdict.notes and sum(each < 1 for each in shares) > STRAY_RUNS * len(trials):
        verdict = held_to(share=1.0)
    verdict = _with_lengths(verdict, trials, must_search, least_gain)
    if not verdict.notes and (paths := {t: path for t in trials if len(path := judged_path(t))}):
        require_start_at_one(verdict, paths, formulas)
    return tell_of_strays(verdict, trials, direction)


def _with_lengths(
    verdict: Verdict, trials: Sequence[Trial], must_search: bool, least_gain: float
) -> Verdict:
    paths = {trial: path for trial in trials if len(path := judged_path(trial))}
    if not paths:
        return verdict
    tried = [each for path in paths.values() for each in path.tried]
    seeks_minimum = np.mean([minimises(each) for each in tried]) >= CONFORMING
    exact = {trial: slopes_left(path) <= EXACT_SLOPE for trial, path in paths.items()}
    loose = seeks_minimum and pooled(exact) < CONFORMING
    if loose and [(note.code, note.mark) for note in verdict.notes] == [(DEPARTS, 0.0)]:
        # After steps that end anywhere, some directions are misread.
        verdict = Verdict(figures=verdict.figures, readings=verdict.readings)
    if verdict.notes:
        return _search_first(verdict, paths, exact if loose else {})
    if loose:
        loose_search(verdict, trials, exact)
    elif seeks_minimum:
        require_every_minimum(verdict, paths)
    elif must_search and _never_searches(paths):
        text = say("Your calls show no search for the length of a step. This method has one.")
        verdict.fault(trials, 0.0, "no-search", text, first_place(paths, _untried))
    elif place := _first_rise(paths):
        verdict.fault(trials, 0.0, "uphill-accepted", _RISES, place)
    elif least_gain:
        _require_gains(verdict, paths, least_gain)
        if not verdict.notes:
            require_halving(verdict, paths)
    return verdict


def _search_first(
    verdict: Verdict, paths: Mapping[Trial, Path], exact: Mapping[Trial, np.ndarray]
) -> Verdict:
    """A broken search ends anywhere, and sooner or later leaves a step whose direction is misread.
    So its own fault is told in place of a later departure, and the marks stay."""
    told = verdict.notes[0].place
    # Without a search, it is a wrong direction that makes a step miss or rise.
    searches = any(trial.log.to("f") for trial in paths)
    if not (searches and told and told.step and told.step > EARLY):
        return verdict
    faults = (
        ("loose-search", MANY_MISS, first_miss(exact)),
        ("uphill-accepted", _RISES, _first_rise(paths)),
    )
    for code, text, place in faults:
        if place and (place.step or 0) < told.step:
            notes = [
                replace(n, code=n.code if n.code == WRONG_METHOD else code, text=text, place=place)
                for n in verdict.notes
            ]
            return replace(verdict, notes=notes)
    return verdict


def _never_searches(paths: Mapping[Trial, Path]) -> bool:
    blind = [is_blind(each) for path in paths.values() for each in path.tried]
    return bool(np.mean(blind) >= CONFORMING) and not any(trial.log.to("f") for trial in paths)


def _first_rise(paths: Mapping[Trial, Path]) -> Place | None:
    falls = {t: np.diff(p.values) <= RISE * np.abs(p.values[:-1]) for t, p in paths.items()}
    return first_departure(falls, lambda trial, step: rise_at(trial, paths[trial], step))


def _require_gains(verdict: Verdict, paths: Mapping[Trial, Path], least: float) -> None:
    def place(trial: Trial, step: int) -> Place:
        path = paths[trial]
        start, end = told_apart(*path.points[step - 1 : step + 1])
        detail = say(
            "the step from {start} to {end} lowers f by {gain}. With c = {least} the condition "
            "asks for {due}.",
            start=start,
            end=end,
            gain=shown(path.values[step - 1] - path.values[step], 3),
            least=shown(least),
            due=shown(-least * path.slopes[step - 1], 3),
        )
        return Place(trial, step, detail, call_at(trial, path.points[step]))

    enough = {
        trial: np.diff(path.values) <= least * path.slopes + RISE * np.abs(path.values[:-1])
        for trial, path in paths.items()
    }
    if sum(int((~each).sum()) for each in enough.values()) > STRAY_MISSES:
        text = say("Your code takes steps that lower f by less than any allowed c requires.")
        verdict.fault(paths, LOOSE, "wrong-condition", text, first_departure(enough, place))


def _untried(trial: Trial) -> Place:
    path = path_of(trial)
    start, end = told_apart(*path.points[:2])
    detail = say(
        "your code goes from {start} to {end}, and never asks for f.", start=start, end=end
    )
    return Place(trial, 1, detail, call_at(trial, path.points[1]))
