"""The trial points of a random walk."""

from itertools import compress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reference.arrays import Matrix, Vector
from reference.evidence.iterates.path import FARTHEST
from reference.evidence.trial import Trial, per_trial


class Proposals(NamedTuple):
    points: Matrix
    values: Vector
    start: Vector
    start_value: float
    calls: tuple[int, ...] = ()
    """The index in the log of each proposal's first call."""

    def states(self, accepted: NDArray[np.bool_]) -> tuple[Matrix, Vector]:
        """The start and the state after each proposal, with their values."""
        moves = np.where(accepted, np.arange(1, accepted.size + 1), 0)
        latest = np.maximum.accumulate(np.append(0, moves))
        points = np.vstack([self.start, self.points])
        return points[latest], np.append(self.start_value, self.values)[latest]

    def offsets(self, accepted: NDArray[np.bool_]) -> Matrix:
        return self.points - self.states(accepted)[0][:-1]

    def records(self, sign: float = 1.0) -> NDArray[np.bool_]:
        """Which proposals are lower than all before them; with `sign` −1, higher."""
        values = sign * np.append(self.start_value, self.values)
        return np.asarray(values[1:] < np.fmin.accumulate(values)[:-1])


class Draws(NamedTuple):
    """The offsets of one run, at the steps where the state is known."""

    trial: Trial
    steps: NDArray[np.intp]
    offsets: Matrix

    @classmethod
    def of_every_step(cls, trial: Trial, offsets: Matrix) -> "Draws":
        return cls(trial, np.arange(1, len(offsets) + 1), offsets)

    def where(self, kept: NDArray[np.bool_]) -> "Draws":
        return Draws(self.trial, self.steps[kept], self.offsets[kept])


@per_trial
def proposals_of(trial: Trial) -> Proposals:
    """Each point but x0 at its first call, so that recomputed values change nothing."""
    start = trial.case.arguments["x0"]
    first: dict[bytes, int] = {}
    for index, call in enumerate(trial.log.calls):
        first.setdefault(np.asarray(call.point).tobytes(), index)
    first.pop(start.tobytes(), None)
    calls = [trial.log.calls[index] for index in first.values()]
    points = np.array([call.point for call in calls]).reshape(-1, start.size)
    values = np.array([call.value for call in calls], dtype=float)
    sane = np.abs(points).max(axis=1) < FARTHEST
    indices = tuple(compress(first.values(), sane))
    return Proposals(points[sane], values[sane], start, trial.case.problem.f(start), indices)
