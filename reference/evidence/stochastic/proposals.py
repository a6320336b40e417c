"""The trial points of a random walk."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reference.arrays import Matrix, Vector
from reference.evidence.iterates.path import FARTHEST
from reference.evidence.trial import Trial


class Proposals(NamedTuple):
    points: Matrix
    values: Vector
    start: Vector
    start_value: float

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


def proposals_of(trial: Trial) -> Proposals:
    """Each point but x0 at its first call, so that recomputed values change nothing."""
    if "proposals" not in trial.derived:
        start = trial.case.arguments["x0"]
        calls = {np.asarray(call.point).tobytes(): call for call in trial.log.calls}
        calls.pop(start.tobytes(), None)
        points = np.array([call.point for call in calls.values()]).reshape(-1, start.size)
        values = np.array([call.value for call in calls.values()], dtype=float)
        sane = np.abs(points).max(axis=1) < FARTHEST
        found = Proposals(points[sane], values[sane], start, trial.case.problem.f(start))
        trial.derived["proposals"] = found
    proposals: Proposals = trial.derived["proposals"]
    return proposals
