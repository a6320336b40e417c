"""Tells the points that a run moved to from those that it only looked at. A derivative is no
proof of a move: a search asks for slopes, and some code asks for everything at every trial point.
What shows a move is that the next step starts there."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from reference.arrays import Vector
from reference.evidence.differences import plain_log
from reference.evidence.iterates.models import oracles_of
from reference.evidence.iterates.path import FARTHEST, SHORTEST_STEP, moving
from reference.evidence.trial import Trial

DERIVATIVES = frozenset({"grad", "hess", "jac"})
# Beyond this many iterates only the run's course is judged, and the matrix's points show that.
CLOSELY_READ = 150
# A loop's test, its body and a print may each ask for the value at an iterate.
CALLS_AT_AN_ITERATE = 3


@dataclass
class Walk:
    """What is known of a run so far."""

    trial: Trial
    points: list[Vector]
    asked: dict[bytes, Counter[str]] = field(default_factory=dict)
    """The calls at each point."""
    probing: set[str] = field(default_factory=set)
    """The derivatives that were asked for at a point which the run did not move to."""

    def oracles_at(self, x: Vector) -> set[str]:
        return set(self.asked.get(x.tobytes(), ()))

    def last_modelled(self) -> Vector:
        """The latest iterate at which the Hessian or the Jacobian was asked for."""
        matrix = oracles_of(self.trial)[1]
        return next((x for x in self.points[::-1] if matrix in self.oracles_at(x)), self.points[0])


Stays = Callable[[Walk, Vector, Vector], bool]
"""Given a point that was looked at and the next one, whether the run stayed at its iterate."""


def moves(trial: Trial, stays: Stays) -> list[Vector]:
    calls, x0 = plain_log(trial).calls, trial.case.arguments["x0"]
    derived = [index for index, call in enumerate(calls) if call.oracle in DERIVATIVES]
    if not derived:
        return []
    # Of several starts x0 need not be the first. A run that never asks at x0 has leapt from it.
    visited = any(np.array_equal(calls[index].point, x0) for index in derived)
    start = np.asarray(calls[derived[0]].point) if visited else x0
    walk, left, pending = Walk(trial, [start]), {start.tobytes()}, None
    matrix = oracles_of(trial)[1]

    def settle(point: Vector, following: Vector) -> None:
        oracles = walk.oracles_at(point)
        if len(walk.points) > CLOSELY_READ:
            stayed = not oracles & DERIVATIVES - walk.probing and matrix not in oracles
        elif oracles & DERIVATIVES and np.abs(following - point).max() <= SHORTEST_STEP:
            stayed = oracles & DERIVATIVES <= walk.probing
        else:
            stayed = stays(walk, point, following)
        if stayed:
            walk.probing |= oracles & DERIVATIVES
        else:
            walk.points.append(point)
            left.add(point.tobytes())

    for call in calls[derived[0] if visited else 0 :]:
        x = np.asarray(call.point)
        if (key := x.tobytes()) not in walk.asked and not np.abs(x).max() < FARTHEST:
            # A search may come back from a value that overflows.
            if call.oracle in DERIVATIVES:
                break
            continue
        walk.asked.setdefault(key, Counter())[call.oracle] += 1
        if key not in left:
            if pending is not None and pending.tobytes() != key:
                settle(pending, x)
            pending = x
    if pending is not None and walk.oracles_at(pending) & DERIVATIVES:
        if trial.answered and np.asarray(trial.answer).tobytes() not in walk.asked:
            settle(pending, trial.answer)
        elif _ends_at(walk, pending):
            walk.points.append(pending)
    return moving(walk.points)


def _ends_at(walk: Walk, last: Vector) -> bool:
    """No step follows the last point, so the rest of the run must tell."""
    trial, base = walk.trial, walk.points[-1]
    problem, eps = trial.case.problem, trial.case.arguments.get("eps", 0.0)
    if np.array_equal(trial.answer, last) or np.linalg.norm(problem.grad(last)) <= eps:
        return True
    retried = walk.asked[last.tobytes()][oracles_of(trial)[0]] > CALLS_AT_AN_ITERATE
    refused = problem.f(last) > problem.f(base) and (retried or np.array_equal(trial.answer, base))
    return not (refused or walk.oracles_at(last) & DERIVATIVES <= walk.probing)
