"""Departures that are read from the calls alone, and so hold where the iterates are misread. One
speaks in place of a finding on the steps only if it comes no later. No mark changes here."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from reference.arrays import Matrix, Vector
from reference.checks.course import Course
from reference.checks.gradient.strays import disjoint_searches
from reference.checks.gradient.trial_points import without_a_base
from reference.checks.places import Place, first_place, shown, told_apart
from reference.checks.second_order.searches.points import WRONG_POINT, in_half
from reference.checks.second_order.searches.rules import INEXACT
from reference.checks.verdict import DEPARTS, WRONG_METHOD, Rank, Verdict
from reference.evidence.call_log import Call
from reference.evidence.differences import plain_log
from reference.evidence.iterates.path import FARTHEST, Path, cosines, slopes_left
from reference.evidence.iterates.reading import call_at, meets_eps, path_of
from reference.evidence.quasi_newton.updates import ANGLE, along, first_unexplained, replay_from
from reference.evidence.stray_calls import MOST_CALLS, OPENING, RETRIES, SHORTEST
from reference.evidence.trial import Trial
from reference.methods.quasi_newton import Update
from reference.text import say

# Two trial points show their line once they are this share of their distance from x0 apart.
APART = 0.01
# From further than this many first steps, x0 and the next iterate are in one line of sight.
AFAR = 100.0


def retell(verdict: Verdict, found: Course | None) -> None:
    """The marks stay, and so does the code that caps a score."""
    if found:
        verdict.notes = [
            replace(
                note,
                code=note.code if note.code == WRONG_METHOD else found.code,
                text=found.text,
                place=found.place,
                rank=found.rank,
            )
            for note in verdict.notes
        ]


def secant_searches(verdict: Verdict, trials: Sequence[Trial], update: Update) -> None:
    """For a quasi-Newton run, whose directions all depend on how its searches have ended."""
    if not verdict.notes:
        failing = [t for t in trials if len(t.log) and not (t.answered and meets_eps(t))]
        if found := _returns_to_the_start(failing) or _loses_y(failing):
            verdict.fault(failing, 1.0, *found)
            return
        places = {t: place for t in failing if (place := _uphill_side(t, update))}
        if place := first_place(places, places.get):
            verdict.fault(places, 1.0, *_climbs(place))
        return
    told = verdict.notes[0].place
    uphill = told and _uphill_side(told.trial, update)
    readings = (without_a_base, _another_base, _lengthens, not_finite, _loses_y)
    seen = [
        *(read(trials) for read in readings),
        uphill and _climbs(uphill),
        told and _no_turn(told),
    ]
    latest = (told and told.step) or math.inf
    in_time = (each for each in seen if each and (each.place.step or 0) <= latest)
    retell(verdict, min(in_time, key=lambda each: each.place.step or 0, default=None))


def _no_turn(told: Place) -> Course | None:
    """A wrong direction on the line of the last step may be a trial of that step's search, so it
    says nothing of the update."""
    directions = [np.array(row.own) for row in told.rows[-2:] if row.own]
    if told.quantity != say("Direction") or len(directions) < 2 or not along(*directions):
        return None
    text = say(
        "Your calls go on along the line of the step before, where the method ends its search and "
        "turns to a new direction."
    )
    return Course(DEPARTS, text, told, Rank.CAUSE)


def _loses_y(trials: Sequence[Trial]) -> Course | None:
    """By the secant equation d·y = −s·g, which is 0 only after an exact search. A matrix that takes
    y to 0 passes for the update of a huge first matrix, until it sets off a safeguard."""

    def find(trial: Trial) -> Place | None:
        path = path_of(trial).first(2)
        if len(path) < 2 or not along(path.steps[0], path.gradients[0]):
            return None
        y, step = path.gradients[1] - path.gradients[0], path.steps[1]
        if not (slopes_left(path)[0] > INEXACT and abs(cosines(step[None], y[None])[0]) <= ANGLE):
            return None
        detail = say(
            "the step before changes the gradient by y = {y}. From {start} your step goes along "
            "{own}, at 90° to y. With the method's matrix that happens only after an exact search.",
            y=shown(y),
            start=shown(path.points[1]),
            own=shown(step / np.linalg.norm(step)),
        )
        return Place(trial, 2, detail, call_at(trial, path.points[2]))

    text = say(
        "Your direction after the first update is at right angles to y, the change of the gradient."
    )
    return in_half(trials, "wrong-update", text, find)


def not_finite(trials: Sequence[Trial]) -> Course | None:
    def find(trial: Trial) -> Place | None:
        x0 = trial.case.arguments["x0"]
        for index, call in enumerate(trial.log.calls):
            if not np.isfinite(call.point).all():
                detail = say(
                    "from {start} your code goes on to ask for {point}.",
                    start=shown(x0),
                    point=shown(call.point),
                )
                return Place(trial, 1, detail, (index,))
            if not np.array_equal(call.point, x0):
                break
        return None

    return in_half(trials, "diverges", say("Your first point after x0 is not finite."), find)


def _searches(trial: Trial) -> Iterator[tuple[Call, Matrix]]:
    """Each call to grad that many new points for f follow, with the first of them."""
    base = None
    tried: dict[tuple[float, ...], Vector] = {}
    for call in plain_log(trial).calls:
        if not np.abs(call.point).max() < FARTHEST:
            return
        if call.oracle == "grad":
            base, tried = call, {}
        elif base and not np.array_equal(call.point, base.point):
            point = np.asarray(call.point)
            tried[tuple(point)] = point
            if len(tried) == RETRIES:
                yield base, np.array(list(tried.values()))
                base = None


def _uphill_side(trial: Trial, update: Update) -> Place | None:
    """The first search that backtracks on the rising side of the right line, after right steps."""
    path = path_of(trial)
    for base, tried in _searches(trial):
        offsets = tried - base.point
        reach = np.linalg.norm(offsets, axis=1)
        if not (np.all(offsets @ base.value > 0) and SHORTEST < reach[0] > 2 * reach[-1]):
            continue
        if not (at := np.flatnonzero((path.points == base.point).all(axis=1))).size:
            return None
        k = int(at[0])
        points = np.vstack([path.points[: k + 1], tried[0]])
        aim = Path(path.problem, points, [*path.tried[:k], np.empty(0)])
        if not along(aim.steps[0], aim.gradients[0]) or first_unexplained(replay_from(aim, update)):
            return None
        start, point = told_apart(base.point, tried[0])
        detail = say(
            "from {start} your code tries {point}. The slope of f in that direction is {slope}, "
            "and the method's steps go down.",
            start=start,
            point=point,
            slope=shown(offsets[0] @ base.value / reach[0], 3),
        )
        return Place(trial, k + 1, detail, call_at(trial, tried[0]))
    return None


def _climbs(place: Place) -> Course:
    text = say("Your trial points lie on the method's line, but on the side where f grows.")
    return Course("uphill", text, place, Rank.CAUSE)


def _lengthens(trials: Sequence[Trial]) -> Course | None:
    def find(trial: Trial) -> Place | None:
        x0 = trial.case.arguments["x0"]
        base, tried = next(_searches(trial), (None, np.empty(0)))
        if base is None or not np.array_equal(base.point, x0):
            return None
        reach = np.linalg.norm(tried - x0, axis=1)
        values = Path(trial.case.problem, np.vstack([x0, tried[:OPENING]]), []).values
        downhill = np.all((tried - x0) @ base.value < 0)
        if not (downhill and np.all(values[1:] > values[0]) and np.all(np.diff(reach) > 0)):
            return None
        low, high = told_apart(values[0], values[-1])
        detail = say(
            "a trial step of length {before} takes f from {low} up to {high}, and the next one is "
            "{after} long.",
            before=shown(reach[OPENING - 1]),
            low=low,
            high=high,
            after=shown(reach[OPENING]),
        )
        return Place(trial, 1, detail, call_at(trial, tried[OPENING]))

    text = say("After a trial step that raises f, your search does not shorten it.")
    return in_half(trials, "step-not-shortened", text, find)


def _another_base(trials: Sequence[Trial]) -> Course | None:
    return _returns_to_the_start(trials) or disjoint_searches(trials)


def _returns_to_the_start(trials: Sequence[Trial]) -> Course | None:
    text = say("Your calls reach a lower point, and yet the step ends at x0 again.")
    return in_half(trials, WRONG_POINT, text, _from_the_start)


def _from_the_start(trial: Trial) -> Place | None:
    """By the secant equation the second full step ends at the same point from x0 as from x1, so
    it takes two trial points to tell. A step of nothing leaves no next direction at all."""
    x0, f = trial.case.arguments["x0"], trial.case.problem.f
    first, lower = None, None
    for a, b in pairwise(plain_log(trial).calls[:MOST_CALLS]):
        offset = a.point - x0
        if not np.abs(offset).max() < FARTHEST:
            return None
        if (reach := np.linalg.norm(offset)) <= SHORTEST:
            if lower is None or reach or a.oracle != "grad" or np.isfinite(b.point).all():
                continue
            new, old = told_apart(lower, x0)
            detail = say(
                "your code asks for {other} at {new}, and then for {oracle} at {old}.",
                other="grad",
                new=new,
                oracle="grad",
                old=old,
            )
            return Place(trial, 1, detail, call_at(trial, lower))
        first = offset if first is None else first
        if along(offset, first):
            lower = a.point if a.oracle == "grad" and f(a.point) < f(x0) else lower
        elif lower is not None and _show_their_line(offset, b.point - x0, lower - x0):
            point, one, other, start = told_apart(lower, a.point, b.point, x0)
            detail = say(
                "your code has the gradient at the lower point {point}. Later it tries {one} and "
                "{other}, which lie on a line through {start}.",
                point=point,
                one=one,
                other=other,
                start=start,
            )
            return Place(trial, 2, detail, call_at(trial, b.point))
    return None


def _show_their_line(one: Vector, other: Vector, step: Vector) -> bool:
    """Whether two offsets from x0 are in line, and would not look so from the end of the step."""
    if not along(other, one):
        return False
    sizes = np.linalg.norm([one, other], axis=1)
    near = sizes.min() > SHORTEST and sizes.max() < AFAR * np.linalg.norm(step)
    return bool(near and np.linalg.norm(one - other) > APART * sizes[0])
