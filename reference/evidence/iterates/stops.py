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


def steps_after(measure: Measure, path: Path, eps: float) -> int | None:
    """How many steps the run makes after the test first holds; None if it never does."""
    met = np.flatnonzero(measure(path) <= eps)
    return len(path) - 1 - int(met[0]) if met.size else None


def ends_by(measure: Measure, path: Path, eps: float) -> bool:
    """Whether the run ends when the test first holds, or a step later: a loop may test first and
    still make its step."""
    return steps_after(measure, path, eps) in (0, 1)
