"""Where a run asked for the gradient, and what it tried between two such calls."""

from bisect import bisect_left, bisect_right
from functools import partial
from itertools import dropwhile
from typing import Any, NamedTuple

import numpy as np

from reference.arrays import Matrix, Vector
from reference.evidence.differences import stencils_of
from reference.evidence.iterates.path import moving
from reference.evidence.trial import Trial, per_trial

# A stuck run fills its whole limit, and shows what is wrong long before.
MOST_CALLS_READ = 4_000
# The widest usual step of a Hessian by differences.
WIDEST_PROBE = 1e-3
# Backtracking at the stiffest honest stage keeps 1e-5 of its first trial.
COLLAPSED = 1e-7
# A search that gives up after fewer different trials has not shrunk its step to nothing.
FEWEST_TRIALS = 8
# A shorter first trial is refused for rounding alone.
SHORTEST_TRIAL = 1e-6


class Search(NamedTuple):
    call: int
    """The gradient call at `start`."""
    start: Vector
    tried: Matrix
    """The other points that were asked about before the next gradient call."""
    end: Vector | None
    """Where that call is, if there is one."""

    @property
    def reaches(self) -> Vector:
        return np.asarray(np.linalg.norm(self.tried - self.start, axis=1))

    @property
    def variety(self) -> int:
        return len(np.unique(self.tried, axis=0))

    @property
    def collapsed(self) -> bool:
        """It looked some way off, and ended where it began."""
        if not len(self.tried) or not SHORTEST_TRIAL < (far := self.reaches.max()) < np.inf:
            return False
        last = self.tried[-1] if self.end is None else self.end
        return bool(np.linalg.norm(last - self.start) < COLLAPSED * far)


@per_trial
def gradient_points(trial: Trial) -> tuple[list[int], Matrix]:
    """The log's indices and the points. A gradient by differences counts as one call."""
    asked = [(each.calls[0], each.centre) for each in stencils_of(trial)] or [
        (index, np.asarray(call.point))
        for index, call in enumerate(trial.log.calls)
        if call.oracle == "grad"
    ]
    points = np.reshape([x for _, x in asked], (-1, trial.case.problem.minimiser.size))
    return [index for index, _ in asked], points


def step_at(trial: Trial, call: int) -> int:
    """The number that the trace gives to the latest gradient point at this call; x0 has 0."""
    indices, points = gradient_points(trial)
    return max(len(moving(list(points[: bisect_right(indices, call)]))) - 1, 0)


def searches_from(trial: Trial, call: int, most: int = MOST_CALLS_READ) -> list[Search]:
    """Those that begin within `MOST_CALLS_READ` calls of this one."""
    indices, points = gradient_points(trial)
    kept: list[int] = []
    for k in range(bisect_left(indices, call), len(indices)):
        if not (kept and _is_probe(points[kept[-1]], points[k])):
            kept.append(k)
            if indices[k] > call + MOST_CALLS_READ or len(kept) > most:
                break
    searches = []
    for k, following in zip(kept[:most], [*kept[1:], None], strict=False):
        if (first := indices[k]) > call + MOST_CALLS_READ:
            break
        last = min(first + MOST_CALLS_READ, indices[following] if following else len(trial.log))
        asked = [each.point for each in trial.log.calls[first:last] if each.oracle != "grad"]
        asked = list(dropwhile(partial(_is_near, points[k]), asked))
        tried = np.array(asked, dtype=float).reshape(-1, points.shape[1])
        tried = tried[(tried != points[k]).any(axis=1)]
        searches.append(Search(first, points[k], tried, points[following] if following else None))
    return searches


def _is_near(start: Vector, point: Any) -> bool:
    return np.array_equal(start, point) or _is_probe(start, point)


def _is_probe(start: Vector, point: Vector) -> bool:
    offset = point - start
    return np.count_nonzero(offset) == 1 and 1e-13 < abs(offset.sum()) <= WIDEST_PROBE
