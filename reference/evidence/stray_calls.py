"""Calls at a point that the run has no use for. They are found without reading the iterates,
since such calls make that reading go wrong."""

from itertools import groupby
from typing import NamedTuple

import numpy as np

from reference.arrays import Matrix, Vector
from reference.evidence.call_log import Call
from reference.evidence.differences import DUST, WIDEST, plain_log
from reference.evidence.iterates.models import oracles_of
from reference.evidence.iterates.path import FARTHEST
from reference.evidence.trial import Trial, per_trial

# A slip in the point of a call shows within the first steps.
MOST_CALLS, MOST_POINTS = 400, 8
# In radians: a trial point within this angle of a step lies along it.
ON_LINE = 1e-3
# Rounding turns a shorter move by more than that, and can merge the trials of a search.
SHORTEST = 1e-8
# A change of f by less than this share may be rounding.
RESOLVED = 1e-9
# A trial this many times shorter than the move only checks a derivative.
CHECKS = 20.0
FEWEST_WITHOUT_A_MOVE = 3
# A run that asks for one value this often has stopped changing its step.
RETRIES = 10
# A search for the minimum places up to this many points before it compares their values.
OPENING = 3
# A run with this many lower trial points has had more than one iteration.
SEVERAL = 3


class Stray(NamedTuple):
    start: Vector
    tried: Vector
    end: Vector | None
    """Where the next derivative is asked for; None if the run stays."""
    valued: bool
    """Whether the value at `end` was asked for before that."""


@per_trial
def first_stray(trial: Trial) -> Stray | None:
    """The first search whose trial points are not along the move that follows it."""
    value, bases, tried = oracles_of(trial)[0], list[Vector](), list[Vector]()
    known = set[bytes]()
    for call in _before_eps(trial)[:MOST_CALLS]:
        x = np.asarray(call.point)
        if x.tobytes() in known or not np.abs(x).max() < FARTHEST:
            continue
        if call.oracle == value:
            tried.append(x)
            continue
        if bases and (stray := _stray(bases, tried, x)):
            return stray
        bases, tried = [*bases, x], []
        known.add(x.tobytes())
        if len(bases) > MOST_POINTS:
            return None
    return _stray(bases, tried, bases[-1]) if bases else None


def _stray(bases: list[Vector], tried: list[Vector], end: Vector) -> Stray | None:
    """A search may go on from any point whose derivative it has kept."""
    start, move = bases[-1], float(np.linalg.norm(end - bases[-1]))
    others = [
        x
        for x in {x.tobytes(): x for x in tried}.values()
        if np.linalg.norm(x - start) > max(move / CHECKS, SHORTEST)
        and np.linalg.norm(x - end) > SHORTEST
        and not _is_a_difference(x - start, 1 + np.abs(start).max())
    ]
    if not others:
        return None
    points = np.array(others)
    if move > SHORTEST:
        if any((_cosines(points - x, end - x) >= np.cos(ON_LINE)).any() for x in bases):
            return None
        return Stray(start, others[-1], end, any(np.array_equal(x, end) for x in tried))
    aside = [np.abs(_cosines(points - x, points[0] - x)) < np.cos(ON_LINE) for x in bases]
    if len(others) < FEWEST_WITHOUT_A_MOVE or not all(each.any() for each in aside):
        return None
    return Stray(start, others[int(np.argmax(aside[-1]))], None, False)


def _is_a_difference(offset: Vector, size: float) -> bool:
    moves = np.abs(offset[np.abs(offset) > DUST * size])
    small = 0 < moves.size <= 2 and moves.max() <= WIDEST * size
    return bool(small and np.ptp(moves) <= ON_LINE * moves.max())


def _cosines(rows: Matrix, direction: Vector) -> Vector:
    return np.asarray(rows @ direction / np.linalg.norm(rows, axis=1) / np.linalg.norm(direction))


@per_trial
def _before_eps(trial: Trial) -> list[Call]:
    """Up to the first gradient that is within eps."""
    calls = plain_log(trial).calls
    met = (
        index
        for index, call in enumerate(calls)
        if call.oracle == "grad" and np.linalg.norm(call.value) <= trial.eps
    )
    return calls[: next(met, len(calls)) + 1]


def first_retried(trial: Trial) -> tuple[Vector, int] | None:
    """The first point at which f is asked for over and over before the run goes on, and how often.
    A search that has narrowed down to rounding does not count, nor one that starts there."""
    runs = [list(each) for _, each in groupby(_before_eps(trial), lambda call: _key(call.point))]
    for k, calls in enumerate(runs[:-1]):
        if len(calls) < RETRIES or (count := sum(c.oracle == "f" for c in calls)) < RETRIES:
            continue
        x = np.asarray(calls[0].point)
        apart = (np.linalg.norm(runs[j][0].point - x) > SHORTEST for j in (k - 1, k + 1))
        if k == 0 or all(apart):
            return x, count
    return None


def only_at_the_start(trial: Trial, oracle: str) -> bool:
    """Whether it is asked, and at x0 alone. A derivative by differences counts as a call."""
    asked = {_key(call.point) for call in plain_log(trial).to(oracle)}
    return asked == {_key(trial.case.arguments["x0"])}


def left_at_the_start(trial: Trial, oracle: str, other: str) -> tuple[int, int] | None:
    """If `oracle` is asked at x0 alone: a call to `other` elsewhere, and the next to `oracle`.
    A search rightly stays at x0 until it has found a lower point."""
    start, calls = _key(trial.case.arguments["x0"]), trial.log.calls
    if not only_at_the_start(trial, oracle):
        return None
    level, moved = trial.case.problem.f(trial.case.arguments["x0"]), None
    for index, call in enumerate(calls):
        if call.oracle == oracle and moved is not None:
            return moved, index
        if call.oracle == other and _key(call.point) != start:
            moved = index if other != "f" or call.value < level - RESOLVED * abs(level) else None
    return None


def without_a_gradient(trial: Trial) -> int | None:
    """If `grad` is asked at x0 alone, the first call that shows a move all the same: one for the
    Hessian elsewhere, or one for a lower value whose next point is not a number."""
    x0, calls = trial.case.arguments["x0"], trial.log.calls[:MOST_CALLS]
    if not only_at_the_start(trial, "grad"):
        return None
    for index, call in enumerate(calls):
        if call.oracle == "hess" and _key(call.point) != _key(x0):
            return index
        if index and np.isnan(call.point).any():
            last = calls[index - 1]
            return (
                index - 1 if last.oracle == "f" and last.value < trial.case.problem.f(x0) else None
            )
    return None


def lower_without_a_gradient(trial: Trial) -> int | None:
    """If `grad` is asked at x0 alone, the first of several calls for a lower value, in a run whose
    answer shows that it has moved. Under a line search they may all be trials of one step."""
    x0, calls = trial.case.arguments["x0"], trial.log.calls[:MOST_CALLS]
    if not (trial.answered and only_at_the_start(trial, "grad")) or np.array_equal(
        trial.answer, x0
    ):
        return None
    level = trial.case.problem.f(x0)
    lower = [index for index, call in enumerate(calls) if call.oracle == "f" and call.value < level]
    return lower[0] if len({_key(calls[index].point) for index in lower}) >= SEVERAL else None


def second_hessian_alone(trial: Trial) -> int | None:
    """The second call for the Hessian, if the gradient is never asked for at its point."""
    sloped = {_key(call.point) for call in plain_log(trial).to("grad")}
    calls = [index for index, call in enumerate(trial.log.calls) if call.oracle == "hess"]
    return next((k for k in calls[1:2] if _key(trial.log.calls[k].point) not in sloped), None)


def old_jacobian(trial: Trial) -> tuple[int, int] | None:
    """The call for the first residual that is lower than at x0, and one for the Jacobian at x0
    that follows it, if the run then tries another point without the new Jacobian."""
    x0, calls = trial.case.arguments["x0"], trial.log.calls[:MOST_CALLS]
    level = (1 - RESOLVED) * np.linalg.norm(trial.case.problem.residual(x0))
    lower = (c.oracle == "residual" and np.linalg.norm(c.value) < level for c in calls)
    first, again = next((index for index, is_lower in enumerate(lower) if is_lower), None), None
    if first is None:
        return None
    for index, call in enumerate(calls[first:], first):
        if _key(call.point) == _key(x0):
            again = index if call.oracle == "jac" else again
        elif call.oracle == "jac":
            return None
        elif _key(call.point) != _key(calls[first].point):
            return (first, again) if again else None
    return None


def _key(point: object) -> bytes:
    return np.asarray(point).tobytes()
