"""Where a run asked for the gradient, and what it tried between two such calls."""

from bisect import bisect_left, bisect_right
from functools import partial
from itertools import dropwhile
from typing import Any, NamedTuple

import numpy as np

from reference.arrays import Matrix, Vector
from reference.evidence.differences import Stencil, stencils_of
from reference.evidence.iterates.path import moving
from reference.evidence.trial import Trial, per_trial

# A stuck run fills its whole limit, and shows what is wrong long before.
MOST_CALLS_READ = 4_000
# The widest usual step of a Hessian by differences.
WIDEST_PROBE = 1e-3
# Code that works out its own gradient begins within this many calls.
FIRST_STENCIL = 30
# Backtracking at the stiffest honest stage keeps 1e-5 of its first trial.
COLLAPSED = 1e-7
# A search that gives up after fewer different trials has not shrunk its step to nothing.
FEWEST_TRIALS = 8
# A shorter first trial is refused for rounding alone.
SHORTEST_TRIAL = 1e-6
# The sets lie within 10 of the origin, and a nearly singular Newton matrix gives steps of 1e4.
LONGEST_TRIAL = 1e9
# As a share of what the slope promises. No test of sufficient decrease asks for more than 0.9.
GOOD_FALL = 0.92
# An exact search ends between its last trials, which differ in length by less than this.
LONGER = 1.2


class Search(NamedTuple):
    call: int
    """The gradient call at `start`."""
    start: Vector
    tried: Matrix
    """The other points that were asked about before the next gradient call."""
    end: Vector | None
    """Where that call is, if there is one."""
    last: int
    """The index in the log up to which the search was read."""

    @property
    def first_step(self) -> Vector:
        """To the first point tried, or to the end where none is. Zero where there is neither."""
        ahead = [*self.tried[:1], self.start if self.end is None else self.end]
        return np.asarray(ahead[0] - self.start)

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
        return bool(np.linalg.norm(last - self.start) < COLLAPSED * min(far, 1))

    @property
    def gives_up(self) -> bool:
        """It shortened an absurd step many times, and ended before that was near the start."""
        if self.end is None or not len(self.tried) or not LONGEST_TRIAL < self.reaches[0] < np.inf:
            return False
        return bool(
            WIDEST_PROBE < np.linalg.norm(self.end - self.start) < COLLAPSED * self.reaches[0]
        )

    @property
    def fails(self) -> bool:
        return self.collapsed or self.gives_up

    @property
    def oversteps(self) -> bool:
        """It shortened its step, and then went farther than its last trial."""
        if self.end is None or self.variety < 2 or self.reaches[-1] > self.reaches.min():
            return False
        return bool(np.linalg.norm(self.end - self.start) > LONGER * self.reaches[-1])

    @property
    def ends_untested(self) -> bool:
        """It tried points, and moved to one that is near none of them."""
        if self.end is None or not len(self.tried) or self.collapsed:
            return False
        nearest = np.linalg.norm(self.tried - self.end, axis=1).min()
        return bool(nearest > (LONGER - 1) * np.linalg.norm(self.end - self.start) > 0)

    @property
    def closes_in_elsewhere(self) -> bool:
        """Its last trials are far nearer to each other than to the start."""
        apart = np.linalg.norm(self.tried - self.tried[-1], axis=1)
        return self.variety >= FEWEST_TRIALS and apart[apart > 0].min() < 1e-3 * self.reaches[-1]


def own_stencils(trial: Trial) -> list[Stencil]:
    """The last trials of a first search that shrinks to nothing can look like differences too."""
    stencils = stencils_of(trial)
    return stencils if stencils and stencils[0].calls[0] < FIRST_STENCIL else []


@per_trial
def gradient_points(trial: Trial) -> tuple[list[int], Matrix]:
    """The log's indices and the points. A gradient by differences counts as one call."""
    asked = [(each.calls[0], each.centre) for each in own_stencils(trial)] or [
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
    if (key := ("searches", call, most)) not in trial.derived:
        trial.derived[key] = _read(trial, call, most)
    return list(trial.derived[key])


def _read(trial: Trial, call: int, most: int) -> list[Search]:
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
        # A later call at x0 counts the constraints or has a stale argument, unless it is all
        # that a search asks.
        if (new := (tried != points[0]).any(axis=1)).any() or len(tried) < FEWEST_TRIALS:
            tried = tried[new]
        end = points[following] if following else None
        searches.append(Search(first, points[k], tried, end, last))
    return searches


def value_calls(trial: Trial, search: Search) -> list[int]:
    """The search's calls to f at points other than its start."""
    calls = trial.log.calls
    values = (k for k in range(search.call, search.last) if calls[k].oracle == "f")
    return [k for k in values if not _is_near(search.start, calls[k].point)]


def _is_near(start: Vector, point: Any) -> bool:
    return start.tolist() == point.tolist() or _is_probe(start, point)


def _is_probe(start: Vector, point: Vector) -> bool:
    offset = point - start
    return np.count_nonzero(offset) == 1 and 1e-13 < abs(offset.sum()) <= WIDEST_PROBE
