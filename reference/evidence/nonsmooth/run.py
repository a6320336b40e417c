"""What the readers of this family have in common."""

from dataclasses import dataclass

import numpy as np

from reference.arrays import Matrix, Vector
from reference.evidence.call_log import Call
from reference.evidence.trial import Trial, per_trial

# A run that gets this far out has diverged, and rounding there hides what its steps are.
RUN_AWAY = 1e6


@dataclass(frozen=True)
class Run:
    points: Matrix
    """The iterates from the start, one a row. A run that comes back to a point has it twice."""
    calls: list[int]
    """For each, the index of the call that first shows it."""

    @property
    def steps(self) -> int:
        return max(len(self.points) - 1, 0)

    def as_path(self) -> tuple[list[Vector], list[Vector]]:
        return list(self.points), []


@per_trial
def legible_calls(trial: Trial) -> list[Call]:
    """Up to the first that is not at a number, or is one of several that have run away."""
    calls = trial.log.calls
    if not calls:
        return []
    sizes = np.abs(np.array([call.point for call in calls])).max(axis=1)
    lost = ~np.isfinite(sizes) | (np.cumsum(sizes > RUN_AWAY) > 3) | (sizes > RUN_AWAY**4)
    return calls[: int(lost.argmax())] if lost.any() else calls


def is_whole(trial: Trial) -> bool:
    return len(legible_calls(trial)) == len(trial.log)


def rows(vectors: list[Vector], trial: Trial) -> Matrix:
    return np.array(vectors, dtype=float).reshape(-1, trial.case.arguments["x0"].size)


def share_left(trial: Trial, x: Vector) -> float:
    """f(x) − f* over its value at x0."""
    problem = trial.case.problem
    least = problem.f(problem.minimiser)
    try:
        share = float((problem.f(x) - least) / (problem.f(trial.case.arguments["x0"]) - least))
    except (OverflowError, ValueError):
        return np.inf
    return np.inf if np.isnan(share) else share
