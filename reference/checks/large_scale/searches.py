"""The line search of a method that may have any, so long as each step lowers f."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reference.checks.descent.directions import judged_path
from reference.checks.gradient.strays import gaps_between
from reference.checks.places import Place, first_place, shown, told_apart
from reference.checks.second_order.searches.points import come_first
from reference.checks.second_order.secant_search import LOOSE, OVERSHOOT, mostly_miss, rises
from reference.checks.verdict import DEPARTS, WRONG_METHOD, Note, Verdict
from reference.evidence.iterates.reading import meets_eps
from reference.evidence.iterates.searches import calls_in_step, first_lost, new_points
from reference.evidence.large_scale.lines import ALONG
from reference.evidence.trial import Failure, Trial
from reference.text import say

# Of the best trial point's gain. Backtracking by tenths under Armijo's rule keeps over 0.1.
NEXT_TO_NOTHING = 1e-3
# Of the first slope. A search on values gets to 1e-8, and one that may stop sooner does.
LEVEL = 1e-6
# Of f's size: a hundred times what Hager and Zhang's search allows for rounding.
CLEAR_RISE = 1e-4
# A search for the minimum tries more, and may end in another valley.
FEW_TRIALS = 3


def require_descent(verdict: Verdict, trials: Sequence[Trial]) -> None:
    paths = {trial: path for trial in trials if len(path := judged_path(trial))}
    if not paths:
        return
    if rises(verdict, paths):
        verdict.notes[-1] = _with_last_trial(verdict.notes[-1])
        return
    places = {t: place for t in paths if not meets_eps(t) and (place := _passed_over(t))}
    if 2 * len(places) > len(paths):
        text = say("Your search finds points that lower f, and ends with a step that hardly does.")
        verdict.fault(places, 1.0, "loose-search", text, first_place(places, places.get))


def charge_seen_rise(verdict: Verdict, trials: Sequence[Trial]) -> None:
    """One run is enough where the code has seen the higher f and begins its next solve there.
    Such a test is the code's, and most cases give it no occasion."""
    places = {t: place for t in trials if meets_eps(t) and (place := _seen_rise(t))}
    if not places or mostly_miss(trials):
        return
    text, place = say("Your code takes a step that raises f."), first_place(places, places.get)
    if verdict.notes and verdict.notes[-1].code == "loose-search":
        told = verdict.notes.pop()
        text, place = told.text, told.place
    verdict.fault(trials, LOOSE, "loose-search", text, place)


def _seen_rise(trial: Trial) -> Place | None:
    path, log = judged_path(trial), trial.log.calls
    before = path.values[:-1]
    left = before - path.problem.f(path.problem.minimiser)
    rising = np.diff(path.values) > CLEAR_RISE * (1 + np.abs(before)) + OVERSHOOT * left
    for k in np.flatnonzero(rising & (path.slopes < 0)).tolist():
        start, end = path.points[k : k + 2]
        asked = [i for i in calls_in_step(trial, path, k + 1) if log[i].oracle == "f"]
        seen = [i for i, call in enumerate(log) if call.oracle == "f" and (call.point == end).all()]
        goes_on = any(np.array_equal(x, end) for x in trial.log.points("hessvec"))
        slope = next(
            (i for i, call in enumerate(log) if call.oracle != "f" and (call.point == end).all()), 0
        )
        few = len(new_points(trial, asked, start)[0]) <= FEW_TRIALS
        if seen and seen[0] < slope and goes_on and few:
            low, high = told_apart(*path.values[k : k + 2])
            detail = say(
                "f is {low} at {start}. Your code finds {high} at {end}, and begins its next "
                "solve there.",
                low=low,
                start=shown(start),
                high=high,
                end=shown(end),
            )
            return Place(trial, k + 1, detail, (seen[0],))
    return None


def with_stray_calls(verdict: Verdict, trials: Sequence[Trial]) -> Verdict:
    """In runs that fail, a call at the wrong point is told before what is misread from it."""
    if not mostly_miss(trials):
        return verdict
    if not verdict.notes:
        _explain_one_line(verdict, trials)

    def earliest(notes: Sequence[Note]) -> tuple[int, int]:
        places = (note.place for note in notes if note.place)
        return min(
            ((trials.index(at.trial), at.step or 0) for at in places), default=(len(trials), 0)
        )

    retold = come_first(replace(verdict, marks=dict(verdict.marks)), trials)
    if retold.notes != verdict.notes and earliest(retold.notes) <= earliest(verdict.notes):
        return retold
    # The jump between two searches reads as a step in a wrong direction.
    misread = any(
        note.code in (WRONG_METHOD, DEPARTS) and not _at_first_product(note.place)
        for note in verdict.notes
    )
    if misread and (gap := gaps_between(trials)):
        notes = [replace(note, text=gap.text, place=gap.place) for note in verdict.notes]
        return replace(verdict, notes=notes)
    return verdict


def _at_first_product(place: Place | None) -> bool:
    """No search has come before it."""
    if not place or place.step != 1 or not place.calls:
        return False
    products = (k for k, call in enumerate(place.trial.log.calls) if call.oracle == "hessvec")
    return next(products, None) == place.calls[0]


def _with_last_trial(note: Note) -> Note:
    """A last trial that lowers f shows that the search had gone back from the step."""
    if not (place := note.place) or not place.step:
        return note
    path, log = judged_path(place.trial), place.trial.log.calls
    tried = [log[k] for k in calls_in_step(place.trial, path, place.step) if log[k].oracle == "f"]
    if not tried or not tried[-1].value < path.values[place.step - 1]:
        return note
    seen = say(
        "Before that your code had tried {point}, where f is {value}.",
        point=shown(tried[-1].point),
        value=shown(tried[-1].value),
    )
    detail = say("{problem} {advice}", problem=place.detail, advice=seen)
    return replace(note, place=replace(place, detail=detail))


def _explain_one_line(verdict: Verdict, trials: Sequence[Trial]) -> None:
    places = {trial: place for trial in trials if (place := _level_on_first_line(trial))}
    if 2 * len(places) > len(trials):
        text = say(
            "Your calls find the lowest point on the line of the first step, and never turn off "
            "that line. Either the search does not end where the slope vanishes, or the second "
            "direction is not a new one."
        )
        verdict.fault(places, 1.0, "never-moves", text, first_place(places, places.get))


def _level_on_first_line(trial: Trial) -> Place | None:
    """Not for a run that raises an exception, or that tries its first point again."""
    lost, x0 = first_lost(trial), trial.case.arguments["x0"]
    if trial.answered or (lost is None and trial.failure is not Failure.LIMIT):
        return None
    calls = trial.log.calls[:lost]
    offsets = np.reshape([call.point for call in calls], (-1, x0.size)) - x0
    if not len(moved := offsets[offsets.any(axis=1)]) or (moved[2:] == moved[0]).all(axis=1).any():
        return None
    unit = moved[0] / np.linalg.norm(moved[0])
    aside = np.linalg.norm(moved - np.outer(moved @ unit, unit), axis=1)
    if (aside > ALONG * np.linalg.norm(moved, axis=1)).any():
        return None
    first = trial.case.problem.grad(x0) @ unit
    slopes = ((k, call.value @ unit) for k, call in enumerate(calls) if call.oracle == "grad")
    level = next(((k, slope) for k, slope in slopes if abs(slope) < LEVEL * abs(first)), None)
    if level is None:
        return None
    detail = say(
        "the slope along the line is {first} at x0, and {slope} at {point}. Further calls on this "
        "line: {count}.",
        first=shown(first, 3),
        slope=shown(level[1], 3),
        point=shown(calls[level[0]].point),
        count=len(calls) - level[0] - 1,
    )
    if lost is not None:
        after = say("The next is at {point}.", point=shown(trial.log.calls[lost].point))
        detail = say("{problem} {advice}", problem=detail, advice=after)
    return Place(trial, 1, detail, (level[0],))


def _passed_over(trial: Trial) -> Place | None:
    path, log = judged_path(trial).first(1), trial.log.calls
    tried = [k for k in calls_in_step(trial, path, 1) if log[k].oracle == "f"]
    start, end = path.values
    lower = [k for k in tried if log[k].value < start]
    best = min(lower, key=lambda k: float(log[k].value), default=None)
    if best is None or not start - end < NEXT_TO_NOTHING * (start - log[best].value):
        return None
    before, seen, after = told_apart(start, log[best].value, end)
    detail = say(
        "f is {start} at the start, {seen} at a trial point, and {end} where the step ends.",
        start=before,
        seen=seen,
        end=after,
    )
    return Place(trial, 1, detail, (best,))
