"""A penalty or barrier run that asks one of its functions at the wrong point."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from reference.checks.constrained.standstill import at_search
from reference.checks.course import Course
from reference.checks.places import Place, first_place, shown, told_apart
from reference.checks.verdict import Rank
from reference.evidence.constrained.opening import first_search
from reference.evidence.constrained.projections import multiple_of
from reference.evidence.constrained.searches import WIDEST_PROBE, step_at
from reference.evidence.iterates.path import cosines
from reference.evidence.trial import Trial
from reference.text import Text, say

# A wrong argument shows from the first step on.
FIRST_CALLS = 200
# The calls that make one value or one gradient are at most this far apart in the log.
TOGETHER = 2
# One or two calls at x0, or outside the set, may be made to report on the run.
FEWEST_CALLS = 3
# A search that gives up leaves a step of 1e-14, whose direction is known to a few degrees.
LEAST_STEP, SAME_WAY = 2e-15, 0.8

_PARTNERS = (("f", "cons"), ("grad", "cons_jac"), ("cons_jac", "grad"))
# The value, the gradient and a matrix share these, so one of them may still ask rightly.
_ASKED_TWICE = (("cons", "f"), ("cons", "grad"), ("cons_jac", "grad"))


def stale_argument(trials: Sequence[Trial]) -> Course | None:
    for stale, moving in _PARTNERS:
        if place := _in_most(trials, partial(_only_at_start, stale, moving)):
            return _stale(stale, moving, place)
    for stale, moving in _ASKED_TWICE:
        if place := _in_most(trials, partial(_also_at_start, stale, moving)):
            return _stale(stale, moving, place)
    return None


def _stale(stale: str, moving: str, place: Place) -> Course:
    text = say(
        "Your code asks for {stale} at x0 where it asks for {moving} at a new point.",
        stale=stale,
        moving=moving,
    )
    return Course("stale-point", text, place, Rank.CAUSE)


def _in_most(trials: Sequence[Trial], find: Callable[[Trial], Place | None]) -> Place | None:
    places = {trial: place for trial in trials if (place := find(trial))}
    return first_place(places, places.get) if 2 * len(places) > len(trials) else None


def _only_at_start(stale: str, moving: str, trial: Trial) -> Place | None:
    calls, x0 = trial.log.calls[:FIRST_CALLS], trial.case.arguments["x0"]
    away = [k for k, call in enumerate(calls) if not np.array_equal(call.point, x0)]
    # The last call may report on the answer.
    if any(calls[k].oracle == stale for k in away if k < len(trial.log) - 1):
        return None
    pairs = [
        (near, k)
        for k in away
        for near in _around(trial, k)
        if (calls[k].oracle, trial.log.calls[near].oracle) == (moving, stale)
    ]
    return _apart(trial, *pairs[1]) if len({k for _, k in pairs}) >= FEWEST_CALLS else None


def _also_at_start(stale: str, moving: str, trial: Trial) -> Place | None:
    calls, x0 = trial.log.calls, trial.case.arguments["x0"]
    new: dict[bytes, int] = {x0.tobytes(): -1}
    for k, call in enumerate(calls[:FIRST_CALLS]):
        if call.oracle == moving:
            new.setdefault(np.asarray(call.point).tobytes(), k)
    pairs = []
    for k in list(new.values())[1:]:
        at_start = [near for near in _around(trial, k) if np.array_equal(calls[near].point, x0)]
        if not at_start and k + TOGETHER < len(calls):
            return None
        # Beside other calls at x0 it is part of a value or a gradient there.
        if {calls[near].oracle for near in at_start} == {stale}:
            pairs.append((at_start[0], k))
    return _apart(trial, *pairs[0]) if len(pairs) >= FEWEST_CALLS - 1 else None


def _around(trial: Trial, call: int) -> list[int]:
    near = range(max(call - TOGETHER, 0), min(call + TOGETHER + 1, len(trial.log)))
    return sorted(near, key=lambda other: abs(other - call))[1:]


def _apart(trial: Trial, stale: int, moving: int) -> Place:
    old, new = trial.log.calls[stale], trial.log.calls[moving]
    old_point, new_point = told_apart(old.point, new.point)
    detail = say(
        "call {first} asks for {moving} at {point}, and call {second} for {stale} at {start}.",
        first=moving + 1,
        moving=new.oracle,
        point=new_point,
        second=stale + 1,
        stale=old.oracle,
        start=old_point,
    )
    return Place(trial, 1, detail, (stale,))


def values_only_outside(trials: Sequence[Trial]) -> Course | None:
    """For a barrier, whose value needs f inside the set alone."""
    outside: dict[Trial, list[int]] = {}
    for trial in trials:
        for k, call in enumerate(trial.log.calls[:-1][:FIRST_CALLS]):
            if call.oracle == "f" and not trial.case.problem.cons(call.point).max() >= 0:
                return None
            if call.oracle == "f":
                outside.setdefault(trial, []).append(k)
    if sum(map(len, outside.values())) < FEWEST_CALLS:
        return None
    trial = min(outside, key=lambda each: each.case.hidden)
    point = trial.log.calls[first := outside[trial][0]].point
    detail = say(
        "the first call to f is at {point}, where the greatest constraint is {greatest}.",
        point=shown(point),
        greatest=shown(trial.case.problem.cons(point).max(), 3),
    )
    text = say(
        "Your code asks for f at points outside the feasible set, where the barrier is infinite, "
        "and not at those inside."
    )
    return Course(
        "sides-swapped", text, Place(trial, step_at(trial, first) + 1, detail, (first,)), Rank.CAUSE
    )


def off_the_line(trials: Sequence[Trial]) -> Course | None:
    """Later steps may add momentum to what the search found, but the first has none."""
    slips: tuple[tuple[Callable[[Trial], Place | None], str, Text], ...] = (
        (
            _compares_elsewhere,
            "wrong-base-value",
            say(
                "Your line search asks about a point off its line, in place of its starting point."
            ),
        ),
        (
            _steps_elsewhere,
            "step-not-tested",
            say(
                "Your line search tests points on one ray, and your next gradient is taken off it."
            ),
        ),
    )
    found = ((code, text, _in_most(trials, find)) for find, code, text in slips)
    return next((Course(code, text, at, Rank.CAUSE) for code, text, at in found if at), None)


def _compares_elsewhere(trial: Trial) -> Place | None:
    search = first_search(trial)
    if not search or not len(search.tried):
        return None
    stray, calls = search.tried[0], trial.log.calls[: search.last]
    rest = search.tried[(search.tried != stray).any(axis=1)]
    if not len(rest) or multiple_of(stray - search.start, rest[0] - search.start) is not None:
        return None
    if any(call.oracle == "f" and np.array_equal(call.point, search.start) for call in calls):
        return None
    if any(multiple_of(x - search.start, rest[0] - search.start) is None for x in rest):
        return None
    detail = say(
        "your code asks about {stray}, and then searches from {start} towards {point}. It has not "
        "asked for f at {start}.",
        stray=shown(stray),
        start=shown(search.start),
        point=shown(rest[0]),
    )
    return at_search(trial, search, detail, ())


def _steps_elsewhere(trial: Trial) -> Place | None:
    search = first_search(trial)
    if not search or search.end is None:
        return None
    tested, step = search.tried[search.reaches > WIDEST_PROBE], search.end - search.start
    if not len(tested) or not np.linalg.norm(step) > LEAST_STEP * max(abs(search.start).max(), 1):
        return None
    if search.collapsed:
        on_it = any(cosines(tested - search.start, step[None]) > SAME_WAY)
    else:
        on_it = any((multiple_of(x - search.start, step) or 0) > 0 for x in tested)
    if on_it:
        return None
    detail = say(
        "from {start} your code tests {point}, which lies along {tested}, and moves along {moved}.",
        start=shown(search.start),
        point=shown(tested[0]),
        tested=shown((tested[0] - search.start) / np.linalg.norm(tested[0] - search.start), 3),
        moved=shown(step / np.linalg.norm(step), 3),
    )
    return at_search(trial, search, detail, ())
