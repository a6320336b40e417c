"""A trial point off the line of its search reads as a step, so a finding on the steps would blame
a part that may be right. The marks stand, and the finding tells of that point."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from reference.arrays import Matrix, Vector
from reference.checks.course import Course
from reference.checks.descent.departures import earliest
from reference.checks.places import Place, first_place, shown, told_apart
from reference.checks.verdict import DEPARTS, Rank, Verdict
from reference.evidence.differences import plain_log
from reference.evidence.iterates.gaps import first_gap
from reference.evidence.iterates.path import OFF_RAY, SHORTEST_STEP
from reference.evidence.iterates.products import units
from reference.evidence.iterates.reading import call_at, path_of
from reference.evidence.stray_calls import ON_LINE
from reference.evidence.trial import Trial
from reference.text import Text, say
from reference.theory import Iterates

# Enough for the first search, and the step after it.
FIRST_CALLS = 160
# A search that shrinks to less than this has lost its direction to rounding.
NEAREST = 1e-6
# Of a point's distance from x0. The next search comes this near its start before its trials pass
# for points on the first line.
SAME_POINT = 1e-3

Lines = Callable[[Trial], Matrix]
"""The directions that the first step may take, one a row."""


def axes(trial: Trial) -> Matrix:
    return np.eye(trial.case.arguments["x0"].size)


def antigradient(trial: Trial) -> Matrix:
    return np.asarray(-trial.case.problem.grad(trial.case.arguments["x0"])[None])


def tell_of_strays(verdict: Verdict, trials: Sequence[Trial], lines: Lines) -> Verdict:
    """A run from the origin may hide such a point, and so has no vote against."""
    if all(note.code == "off-the-ray" for note in verdict.notes):
        return verdict
    misplaced = {t: place for t in trials if (place := _hessian_elsewhere(t))}
    if 2 * len(misplaced) > len(trials):
        text = say("You ask for hess at a point that is not one of your iterates.")
        return _retold(verdict, text, first_place(misplaced, misplaced.get))
    places = {t: place for t in trials if len(t.log) and (place := _stray(t, lines(t)))}
    against = [t for t in trials if t not in places and len(t.log) and t.case.arguments["x0"].any()]
    if len(places) > len(against):
        text = say("Your code asks about a point that is off the line of its step.")
        return _retold(verdict, text, first_place(places, places.get))
    found = disjoint_searches(trials)
    return _retold(verdict, found.text, found.place) if found else verdict


def disjoint_searches(trials: Sequence[Trial]) -> Course | None:
    return gaps_between([trial for trial in trials if trial.theory.iterates is Iterates.RAYS])


def gaps_between(rays: Sequence[Trial]) -> Course | None:
    """For runs that are read along rays. Those that end within two steps may not get as far as a
    gap, and so have no vote against."""
    gaps = {trial: gap for trial in rays if (gap := first_gap(trial))}
    against = sum(trial not in gaps and len(path_of(trial)) > 2 for trial in rays)

    def place(trial: Trial, step: int) -> Place:
        gap = gaps[trial]
        end, one, other = told_apart(gap.end, *(trial.log.calls[k].point for k in gap.calls))
        detail = say(
            "your search ends at {end}. The next calls, at {one} and {other}, lie on a line that "
            "misses that point.",
            end=end,
            one=one,
            other=other,
        )
        if gap.base is not None:
            base = say("It passes through the earlier point {point}.", point=shown(gap.base))
            detail = say("{problem} {advice}", problem=detail, advice=base)
        return Place(trial, step, detail, tuple(gap.calls))

    steps = {trial: gap.step for trial, gap in gaps.items()}
    if len(gaps) <= against or not (at := earliest(steps, place, alike=1)):
        return None
    text = say(
        "Your searches do not join up: either a step does not end on the line that was searched, "
        "or the next search starts from another point."
    )
    return Course(DEPARTS, text, at, Rank.CAUSE)


def _retold(verdict: Verdict, text: Text, place: Place | None) -> Verdict:
    return replace(verdict, notes=[replace(n, text=text, place=place) for n in verdict.notes])


def _hessian_elsewhere(trial: Trial) -> Place | None:
    """Such a call is no trial point, and reads as a step all the same."""
    if "hess" not in trial.log.oracles:
        return None
    calls, x = plain_log(trial).calls[:FIRST_CALLS], trial.case.arguments["x0"]
    known = np.array([x, *(call.point for call in calls if call.oracle != "hess")])
    step = 0
    # The gradient at the point of the last call may be yet to come.
    for call in calls[:-1]:
        if call.oracle == "grad":
            x = call.point
        elif call.oracle == "hess" and np.isfinite(call.point).all():
            step += 1
            if not np.isclose(known, call.point).all(axis=1).any():
                point, here = told_apart(call.point, x)
                detail = say(
                    "you call {oracle} at {point}, and x is {x}.",
                    oracle="hess",
                    point=point,
                    x=here,
                )
                return Place(trial, step, detail, call_at(trial, np.asarray(call.point)))
    return None


def _stray(trial: Trial, lines: Matrix) -> Place | None:
    """The calls leave the first line and come back to a new point on it, which no later step
    does."""
    x0, calls = trial.case.arguments["x0"], plain_log(trial).calls[:FIRST_CALLS]
    visited = {
        np.asarray(call.point).tobytes(): np.asarray(call.point)
        for call in calls
        if call.oracle != "hess"
    }
    first, stray, last = None, None, x0
    for point in visited.values():
        if not NEAREST < np.linalg.norm(point - x0) < np.inf:
            continue
        if (line := _line_of(point - x0, lines)) is None:
            # A next search from next to x0 misses the first line by a hair.
            if stray is None and _line_of(point - x0, lines, ON_LINE) is None:
                stray = point
        elif first not in (None, line):
            return None
        elif stray is None:
            first, last = line, point
        elif np.linalg.norm(point - last) < SAME_POINT * np.linalg.norm(point - x0):
            # The second search has shrunk back to where the first one ended.
            return None
        else:
            start, off, on = told_apart(x0, stray, point)
            detail = say(
                "the step from {start} is along the line through {on}, but your code also asks "
                "about {off}.",
                start=start,
                on=on,
                off=off,
            )
            return Place(trial, 1, detail, call_at(trial, stray))
    return None


def _line_of(offset: Vector, lines: Matrix, angle: float = OFF_RAY) -> int | None:
    along = units(lines)
    aside = np.linalg.norm(offset - (along @ offset)[:, None] * along, axis=1)
    on = np.flatnonzero(aside <= angle * np.linalg.norm(offset) + SHORTEST_STEP)
    return int(on[0]) if on.size else None
