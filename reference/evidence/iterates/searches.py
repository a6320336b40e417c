"""The calls that a run makes between two iterates, and the kind of search that they are."""

import numpy as np

from reference.arrays import Matrix, Vector
from reference.evidence.differences import DERIVATIVES, stencils_of
from reference.evidence.iterates.path import FARTHEST, SHORTEST_STEP, Path, cosines
from reference.evidence.trial import Trial

# Multiples of a step that are this near are one point, worked out in two ways.
SAME_MULTIPLE, SAME_FACTOR = 1e-9, 1e-4
# A search for an acceptable step makes up to a dozen trials; one for the minimum makes dozens.
MOST_TO_ACCEPT = 20
ON_ONE_LINE = 1 - 1e-6
MOST_TRIALS_READ = 200
VANISHED = 1e-6


def arrival(trial: Trial, point: Vector) -> int | None:
    """The first call for a derivative at this point, or else the first call of any kind."""
    if "arrivals" not in trial.derived:
        first: dict[bytes, int] = {}
        derived: dict[bytes, int] = {}
        derivatives = set(DERIVATIVES.values())
        for k, call in enumerate(trial.log.calls):
            arrivals = derived if call.oracle in derivatives else first
            arrivals.setdefault(np.asarray(call.point).tobytes(), k)
        own = {each.centre.tobytes(): each.calls[0] for each in stencils_of(trial)[::-1]}
        trial.derived["arrivals"] = first | derived | own
    index: int | None = trial.derived["arrivals"].get(point.tobytes())
    return index


def _arrival_near(trial: Trial, point: Vector) -> int | None:
    """An iterate that is pieced together from the coordinates of calls may differ by rounding."""
    if (index := arrival(trial, point)) is not None:
        return index
    gaps = np.abs(trial.log.points(*trial.log.oracles).reshape(-1, point.size) - point).max(axis=1)
    return next(iter(np.flatnonzero(gaps <= SHORTEST_STEP).tolist()), None)


def first_lost(trial: Trial) -> int | None:
    """The first call at a point that has run away or is not a number."""
    lost = np.argwhere(~(np.abs(trial.log.points(*trial.log.oracles)) < FARTHEST))
    return int(lost[0, 0]) if lost.size else None


def calls_in_step(trial: Trial, path: Path, step: int) -> list[int]:
    """The calls after the arrival at the step's start and before that at its end, less those
    for differences. The step after the path's last one lasts to the end of the log."""
    if (first := _arrival_near(trial, path.points[step - 1])) is None:
        return []
    end = _arrival_near(trial, path.points[step]) if step <= len(path) else None
    folded = {index for each in stencils_of(trial) for index in each.calls}
    return [k for k in range(first + 1, len(trial.log) if end is None else end) if k not in folded]


def new_points(trial: Trial, calls: list[int], start: Vector) -> tuple[list[int], Matrix]:
    """The first of these calls at each point other than `start`, and the points."""
    first: dict[bytes, int] = {}
    for index in calls:
        first.setdefault(np.asarray(trial.log.calls[index].point).tobytes(), index)
    indices = np.array(list(first.values()), dtype=int)
    points = np.array([trial.log.calls[k].point for k in indices]).reshape(-1, start.size)
    gaps = np.abs(points - start).max(axis=1, initial=0)
    away = (gaps > SHORTEST_STEP) & (gaps < FARTHEST)
    return indices[away].tolist(), points[away]


def uphill_trial(trial: Trial, path: Path) -> int | None:
    """The first call of a first search that looks only at the side on which f rises."""
    if not len(path.points):
        return None
    start, calls = path.points[0], calls_in_step(trial, path, 1)[:MOST_TRIALS_READ]
    # f may be asked for at the next iterate before the derivative is.
    end = path.points[min(len(path), 1)]
    calls = [k for k in calls if not np.array_equal(trial.log.calls[k].point, end)]
    indices, points = new_points(trial, calls, start)
    if len(indices) < 3:
        return None
    offsets = points - start
    on_line = np.logical_and.accumulate(np.abs(cosines(offsets, offsets[:1])) >= ON_ONE_LINE)
    # Once the trials have shrunk to nothing, the next search may set out from the same point.
    reach = np.linalg.norm(offsets, axis=1)
    on_line &= np.logical_and.accumulate(reach > VANISHED * reach[0])
    rises = offsets[on_line] @ path.problem.grad(start)
    # Steps that run away along one line rise too, but never come back.
    turns_back = (np.diff(rises) < 0).any()
    return indices[0] if rises.size >= 3 and turns_back and (rises > 0).all() else None


def looked_at(tried: Vector) -> Vector:
    """The different multiples in one of `Path.tried`, in their order."""
    return np.array(list(dict.fromkeys(np.round(tried[np.abs(tried) > 1e-9], 7).tolist())))


def splits(tried: Vector) -> bool:
    """Whether the step ends a row of trials that shrink by one factor."""
    if (looked := looked_at(tried)).size < 2:
        return False
    factors = looked[1:] / looked[:-1]
    # Two trials are what an interpolation makes too, but not with a round factor between them.
    regular = np.ptp(factors) < SAME_FACTOR if factors.size > 1 else _is_round(factors[0])
    return bool(regular and factors[0] < 1)


def _is_round(factor: float) -> bool:
    return abs(factor * 20 % 1 - 0.5) > 0.499


def is_blind(tried: Vector) -> bool:
    return looked_at(tried).size < 2


def minimises(tried: Vector) -> bool:
    """Whether the search is after the minimum, and not after the first step that will do."""
    if (looked := looked_at(tried)).size < 3:
        return False
    accepts = abs(tried[-2] - 1) < SAME_MULTIPLE and looked.size <= MOST_TO_ACCEPT
    first = np.sort(looked[:MOST_TO_ACCEPT])
    return not (accepts or np.ptp(first[1:] / first[:-1]) < SAME_FACTOR)
