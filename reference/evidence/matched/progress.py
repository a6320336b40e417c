"""How near a run has come to the minimiser, point by point, whatever its method."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from reference.arrays import Matrix, Vector
from reference.evidence.interval.probes import call_of, new_probes
from reference.evidence.iterates.path import FARTHEST, OFF_RAY, ROUNDING
from reference.evidence.trial import Trial, per_trial
from reference.problems.unimodal import Unimodal

# Three points that are on one line by design make a reflection; four make a search.
SEARCH_TRIPLES = 2
# Towards an end of its range, golden section shortens each step to 0.62 and bisection to 0.5.
SHRINK = 0.7
# Steps that shrink so have under 3 times the last one left to go.
STEPS_SHORT = 10


@dataclass(frozen=True)
class Progress:
    points: Matrix
    """The start, then each new point. A row's index is its step in the case's trace. On an
    interval the end that is farther from the minimiser stands for the start."""
    calls: tuple[int, ...]
    """For each row, the index in the log of the first call there."""
    distances: Vector
    heights: Vector
    """By which one point is better than another: f where the run goes by it, else the distance."""

    def __len__(self) -> int:
        return len(self.points) - 1

    @cached_property
    def nearest(self) -> Vector:
        return np.minimum.accumulate(self.distances)

    @cached_property
    def leaders(self) -> NDArray[np.intp]:
        """For each row, the best so far."""
        leads = np.append(True, self.heights[1:] < np.fmin.accumulate(self.heights)[:-1])
        return np.maximum.accumulate(np.where(leads, np.arange(leads.size), 0))

    @cached_property
    def moves(self) -> NDArray[np.intp]:
        """As the rows' indices, but a line search counts once, however it is made."""
        return np.cumsum(~_within_searches(self.points, self.distances))

    def reaches(self, level: float) -> int:
        """The step of the second point within `level`, since one may get there by luck."""
        inside = np.flatnonzero(self.distances <= level)
        return int(inside[:2][-1]) if inside.size else len(self)


@per_trial
def progress_of(trial: Trial) -> Progress:
    problem = trial.case.problem
    if isinstance(problem, Unimodal):
        start = np.array(max(problem.a, problem.b, key=lambda end: abs(end - problem.minimiser)))
        calls = [call_of(trial, probe) for probe in new_probes(trial)]
    else:
        start, first = trial.case.arguments["x0"], dict[bytes, int]()
        for index, call in enumerate(trial.log.calls):
            first.setdefault(np.asarray(call.point).tobytes(), index)
        first.pop(start.tobytes(), None)
        calls = list(first.values())
    points = np.array([start, *(trial.log.calls[k].point for k in calls)]).reshape(-1, start.size)
    sane = np.abs(points).max(axis=1) < FARTHEST
    points, kept = points[sane], np.array([0, *calls])[sane]
    distances = np.linalg.norm(points - problem.minimiser, axis=1)
    heights = _values(trial, points)
    # Under constraints a lower f is no gain, and code may ask for f only now and then.
    goes_by_values = "cons" not in trial.log.oracles and np.isfinite(heights).mean() > 1 / 2
    return Progress(
        points, tuple(kept.tolist()), distances, heights if goes_by_values else distances
    )


def _values(trial: Trial, points: Matrix) -> Vector:
    """As the run was told them; infinite where it did not ask."""
    told = {
        np.asarray(call.point).tobytes(): (
            call.value if call.oracle == "f" else np.dot(call.value, call.value) / 2
        )
        for call in trial.log.to("f", "residual")
    }
    values = np.array([told.get(x.tobytes(), np.inf) for x in points])
    if "x0" in trial.case.arguments:
        values[0] = trial.case.problem.f(points[0])
    return values


def _within_searches(points: Matrix, distances: Vector) -> NDArray[np.bool_]:
    """Which points go on with a search that an earlier one began. Steps that line up as they close
    in on the minimiser are no search: that turns back, or settles at an end of its range."""
    # The start is no move.
    within = np.arange(len(points)) == 0
    if points.shape[1] == 1 or len(points) < 4:
        return within
    steps = np.diff(points, axis=0)
    lengths = np.linalg.norm(steps, axis=1)
    swap = (lengths[1:] > lengths[:-1])[:, None]
    long, short = np.where(swap, steps[1:], steps[:-1]), np.where(swap, steps[:-1], steps[1:])
    along = np.sum(long * short, axis=1) / np.maximum(np.sum(long * long, axis=1), 1e-300)
    aside = np.linalg.norm(short - along[:, None] * long, axis=1)
    noise = ROUNDING * np.abs(points).max(axis=1)
    noise = np.maximum.reduce([noise[:-2], noise[1:-1], noise[2:]])
    in_line = aside <= OFF_RAY * np.linalg.norm(short, axis=1) + noise
    edges = np.flatnonzero(np.diff(np.concatenate([[0], in_line, [0]])))
    for begin, end in edges.reshape(-1, 2):
        shrinks = lengths[end] <= lengths[begin] * SHRINK ** (end - begin)
        settles = shrinks and distances[end + 1] > STEPS_SHORT * lengths[end]
        if end - begin >= SEARCH_TRIPLES and (settles or (along[begin:end] < 0).any()):
            # Its first point may be the start, or the last of the search before.
            within[begin + 1 + within[begin] : end + 2] = True
    return within
