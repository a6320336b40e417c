"""The subgradient method's iterates are the points at which it asks for a subgradient."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reference.arrays import Matrix, Vector
from reference.evidence.nonsmooth.geometry import SAME_POINT, multiple, multiples, same
from reference.evidence.nonsmooth.run import Run, legible_calls, rows
from reference.evidence.trial import Trial, per_trial


@dataclass(frozen=True)
class Walk(Run):
    slopes: Matrix
    """The subgradients. The point after the last step has none, and only a call to f or the
    answer shows it."""
    values: Vector
    asides: list[tuple[int, int]]
    """The calls to f that are at no iterate, each after the number of the iterate before it."""

    @cached_property
    def moves(self) -> Matrix:
        return np.diff(self.points, axis=0)

    @cached_property
    def alphas(self) -> Vector:
        """NaN for a step that is off the subgradient's line."""
        return multiples(self.moves, -self.slopes[: self.steps])

    @cached_property
    def lengths(self) -> Vector:
        return np.asarray(np.linalg.norm(self.moves, axis=1))


@per_trial
def walk_of(trial: Trial) -> Walk:
    points: list[Vector] = []
    slopes, calls, values = [], [], []
    for index, call in enumerate(legible_calls(trial)):
        point = np.asarray(call.point)
        if call.oracle == "f":
            values.append((len(points) - 1, index))
        elif not points or point.tobytes() != points[-1].tobytes():
            points.append(point)
            slopes.append(np.asarray(call.value))
            calls.append(index)
    if points and (end := _end(trial, points[-1], slopes[-1], calls[-1])):
        points.append(end[0])
        calls.append(end[1])
    known, table = {point.tobytes() for point in points}, rows(points, trial)

    def is_aside(index: int) -> bool:
        point = np.asarray(trial.log.calls[index].point)
        if point.tobytes() in known:
            return False
        return not (np.abs(table - point).max(axis=1) <= SAME_POINT).any()

    asides = [(k, index) for k, index in values if is_aside(index)]
    heights = np.array([trial.case.problem.f(x) for x in points])
    return Walk(table, calls, rows(slopes, trial), heights, asides)


def _end(trial: Trial, last: Vector, slope: Vector, call: int) -> tuple[Vector, int] | None:
    """A point on the last subgradient's line. On a straight stretch the best point or an average
    is on that line too, but behind the last one."""
    later = enumerate(trial.log.calls[call + 1 : call + 4], call + 1)
    shown = [(np.asarray(each.point), index) for index, each in later if each.oracle == "f"]
    if trial.answered:
        shown.append((trial.answer, call))
    for point, index in shown:
        if not same(point, last) and 0 < (multiple(last - point, slope) or 0) < np.inf:
            return point, index
    return None
