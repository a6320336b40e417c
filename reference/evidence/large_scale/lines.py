"""The lines along which a run searches, and whether one lies along a given vector."""

import math

import numpy as np

from reference.arrays import Vector
from reference.evidence.iterates.legible import MOST_STEPS, with_last_aim
from reference.evidence.iterates.path import Path
from reference.evidence.iterates.reading import meets_eps, path_of
from reference.evidence.trial import Trial, per_trial

# In radians. Honest steps are within 1e-8 of their replay, and slips 1e-3 and more away.
ALONG = 1e-5
# Of a point's size: what rounding leaves in a step, with room for a replay to magnify it.
ROUNDING = 1e-13


@per_trial
def aimed_path(trial: Trial) -> Path:
    """The judged steps. In a run that gets stuck, the last is the one that it tries to make."""
    path = path_of(trial)
    if not trial.answered and len(path) > MOST_STEPS:
        return path.first(MOST_STEPS)
    if not len(path.points) or meets_eps(trial):
        return path
    aimed = with_last_aim(trial, path)
    # A search on slopes that hangs has not left its line.
    same_line = len(aimed) > 1 and angle(*aimed.steps[-2:]) <= ALONG
    return aimed.first(len(aimed) - 1) if same_line and aimed is not path else aimed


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
