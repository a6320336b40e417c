"""Where a run leaves the points of the reference's.

Only the points count, not the oracles or the order: a later point cannot be known without the
earlier ones. A run that leaves points out, or adds some, has not left the others.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reference.arrays import Matrix, Vector
from reference.evidence.iterates.path import SAME_STEP
from reference.evidence.matched.progress import Progress, progress_of
from reference.evidence.trial import Trial

# Values do not tell points apart that are nearer than this, so rounding chooses among them.
UNRESOLVED = 1e-7
# Rounding grows step by step. A gap this many times the widest so far is something else.
DRIFT_GROWTH = 30
# A last call to report on the answer, or one more turn of the loop, makes fewer odd points.
LEAST_ODD = 3
# Of the start's distance. Nearer than that, directions are worked out from rounded differences.
END_ZONE = 1e-3
TIE = 1e-12


class Parting(NamedTuple):
    step: int
    """The run's first point that is not the reference's."""
    counterparts: NDArray[np.intp]
    """For each of its points up to that one, the reference's."""


def parting_of(trial: Trial) -> Parting | None:
    from scipy.spatial import KDTree

    own, usual = progress_of(trial), progress_of(trial.baseline)
    gaps, partners = KDTree(usual.points).query(own.points)
    back = KDTree(own.points).query(usual.points)[0]
    own_noise, usual_noise = _noise(own.points), _noise(usual.points)
    reach = 4 * own.points.shape[1] + 8
    values, gains = usual.heights, usual.leaders == np.arange(len(usual) + 1)
    end = _end(usual, reach)
    drift, last, first = 0.0, 0, None
    for step in range(1, len(own) + 1):
        slack = DRIFT_GROWTH * drift
        if gaps[step] <= max(own_noise[step], slack):
            drift, last = max(drift, gaps[step]), int(partners[step])
            continue
        if last >= end:
            break
        ahead, mine = slice(last + 1, last + 1 + reach), slice(step, step + reach)
        missed = back[ahead] > np.maximum(usual_noise[ahead], slack)
        if not missed.any():
            continue
        due = last + 1 + int(np.argmax(missed))
        gap = float(np.linalg.norm(own.points[step] - usual.points[due]))
        if _after_a_tie(usual.points[:due][-reach:], values[:due][-reach:], gap):
            drift = max(drift, gap)
            continue
        parting = Parting(step, np.append(partners[:step], due))
        # One odd point in the place of another may be harmless, but is the first sign if not.
        first = first or (parting if missed[0] else None)
        odd = gaps[mine] > np.maximum(own_noise[mine], slack)
        if min(odd.sum(), missed.sum()) >= LEAST_ODD and (missed & gains[ahead]).any():
            return first or parting
    return None


def _noise(points: Matrix) -> Vector:
    steps = np.linalg.norm(np.diff(points, axis=0, prepend=points[:1]), axis=1)
    return np.maximum(SAME_STEP * steps, UNRESOLVED * (1 + np.abs(points).max(axis=1)))


def _end(usual: Progress, reach: int) -> int:
    """The step from which the reference stays in the end zone for a while."""
    outside = np.append(np.flatnonzero(usual.distances > END_ZONE * usual.distances[0]), np.inf)
    return int(outside[np.argmax(np.diff(outside) > reach)]) + 1 if outside.size > 1 else 0


def _after_a_tie(points: Matrix, values: Vector, gap: float) -> bool:
    """Whether `<` and `<=` could have chosen points so far apart."""
    return any(
        abs(values[i] - values[j]) <= TIE * abs(values[i]) < np.inf
        and np.linalg.norm(points[i] - points[j]) >= gap / DRIFT_GROWTH
        for i, j in combinations(range(len(points)), 2)
    )
