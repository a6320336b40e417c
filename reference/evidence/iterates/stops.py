"""The size that each stopping test compares with eps, at each iterate after the first."""

from collections.abc import Callable

import numpy as np

from reference.arrays import Vector
from reference.evidence.iterates.path import Path

Measure = Callable[[Path], Vector]


def step_lengths(path: Path) -> Vector:
    return np.asarray(np.linalg.norm(path.steps, axis=1))


def changes_of_f(path: Path) -> Vector:
    return np.asarray(np.abs(np.diff(path.values)))


def gradient_lengths(path: Path) -> Vector:
    return np.asarray(np.linalg.norm(path.gradients[1:], axis=1))


def ends_by(measure: Measure, path: Path, eps: float) -> bool:
    """Whether the run ends when the test first holds, or a step later: a loop may test first and
    still make its step."""
    met = np.flatnonzero(measure(path) <= eps)
    return bool(met.size and met[0] >= len(path) - 2)
