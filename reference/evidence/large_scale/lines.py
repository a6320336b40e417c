"""The lines along which a run searches, and whether one lies along a given vector."""

import math
from bisect import bisect_right

import numpy as np

from reference.arrays import Vector
from reference.evidence.iterates.legible import MOST_STEPS, SHORTEST, with_last_aim
from reference.evidence.iterates.path import Path
from reference.evidence.iterates.reading import meets_eps, path_of
from reference.evidence.iterates.searches import arrival
from reference.evidence.trial import Trial, per_trial

# In radians. Honest steps are within 1e-8 of their replay, and slips 1e-3 and more away.
ALONG = 1e-5
# Of a point's size: what rounding leaves in a step, with room for a replay to magnify it.
ROUNDING = 1e-13
# A loop's test, its body and its search may each ask for the gradient before the next iterate's.
NEXT_CALLS = 4
# Accuracy counts from the first digit gained.
GAIN = 0.1


@per_trial
def aimed_path(trial: Trial) -> Path:
    """The judged steps. In a run that gets stuck, the last is the one that it tries to make."""
    whole = path_of(trial)
    path = whole if trial.answered else whole.first(MOST_STEPS)
    if not len(path.points) or meets_eps(trial):
        return path
    if not _gains_after(whole, lost := _first_lost(trial, path)):
        path = path.first(lost)
    if _is_cut_off(path):
        return path
    aimed = with_last_aim(trial, path)
    # A search on slopes that hangs has not left its line.
    same_line = len(aimed) > 1 and angle(*aimed.steps[-2:]) <= ALONG
    return aimed.first(len(aimed) - 1) if same_line and aimed is not path else aimed


def ends_without_a_step(trial: Trial) -> bool:
    """Whether the aimed path ends at an iterate that the run fails to get on from."""
    path, whole = aimed_path(trial), path_of(trial)
    at_an_iterate = np.array_equal(path.points, whole.first(len(path)).points)
    return at_an_iterate and not (meets_eps(trial) or _is_cut_off(path))


def _is_cut_off(path: Path) -> bool:
    return len(path) == MOST_STEPS or bool(_rises(path)[-1:].any())


def _first_lost(trial: Trial, path: Path) -> int:
    """The first iterate after which the run cannot be read: f has risen to it, so that numbers may
    run away, or the next step is lost in rounding."""
    asked = [index for index, call in enumerate(trial.log.calls) if call.oracle == "grad"]
    points, risen = trial.log.points("grad"), [False, *_rises(path)]
    for k, x in enumerate(path.points[:MOST_STEPS]):
        later = bisect_right(asked, arrival(trial, x) or 0)
        gaps = np.linalg.norm(points[later : later + NEXT_CALLS].reshape(-1, x.size) - x, axis=1)
        if risen[k] or np.any((gaps > 0) & (gaps < SHORTEST)):
            return k
    return len(path)


def _rises(path: Path) -> np.ndarray:
    return np.asarray(~(np.diff(path.values) <= 0))


def _gains_after(path: Path, k: int) -> bool:
    """Such a run earns marks with its later steps, so these are judged."""
    before, last = np.linalg.norm(path.gradients[[k, -1]], axis=1)
    return bool(last < GAIN * min(before, np.linalg.norm(path.gradients[0])))


def angle(one: Vector, other: Vector) -> float:
    """The sine between two lines; infinite if either is missing."""
    squares = float(one.dot(one)), float(other.dot(other))
    if not (min(squares) > 0 and sum(squares) < math.inf):
        return math.inf
    aside = one - other * (one.dot(other) / squares[1])
    return math.sqrt(aside.dot(aside) / squares[0])


def tolerances(path: Path) -> Vector:
    """For each step, the angle within which it lies along a vector."""
    sizes = 1 + np.abs(path.points[1:]).max(axis=1)
    return np.asarray(ALONG + ROUNDING * sizes / np.linalg.norm(path.steps, axis=1))
