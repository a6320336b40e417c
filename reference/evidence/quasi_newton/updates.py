"""Replays a quasi-Newton update over a run's iterates."""

import math
from collections.abc import Callable, Iterator, Sequence
from enum import Enum, auto
from functools import partial
from typing import NamedTuple

import numpy as np

from reference.arrays import Matrix, Vector
from reference.evidence.iterates.path import Path
from reference.evidence.quasi_newton.first_matrix import diagonal_shape, fitted, symmetric_shapes
from reference.methods.quasi_newton import Update

# In radians. The replay starts from the student's own iterates, so only rounding parts the two;
# conjugate gradients with exact searches come within 1e-4 of these directions.
ANGLE = 1e-6
ROUNDING = 1e-13
MOST_MATRICES = 12
# Safeguards compare a denominator with up to 1e-6, or its vectors' cosine with up to 1e-4.
SMALL_DENOMINATOR, SMALL_COSINE = 1e-5, 1e-2
# A multiple of a known matrix is fitted to this many steps. After exact searches the second step
# is the same for every multiple.
SCALE_STEPS = 3


class Kind(Enum):
    UPDATED = auto()
    SKIPPED = auto()
    RESET = auto()
    UNEXPLAINED = auto()


class Step(NamedTuple):
    number: int
    kind: Kind
    due: Vector
    """−H·g, with the matrix that the step fits or else with the updated one."""
    weigh_safety: Callable[[], bool] | None = None
    """Put off, since most replays are of rival updates, of which only the kinds are counted."""

    @property
    def unsafe(self) -> bool:
        """For a step that passes over the update: whether a safeguard may have refused it."""
        return bool(self.weigh_safety and self.weigh_safety())


def replay_update(path: Path, update: Update, eps: float = 0.0) -> list[Step]:
    """Each step after the first, from whichever first matrix explains them. One that is fitted
    to some steps counts only if it also predicts the next, where there is one."""
    steps = replay_from(path, update, eps)
    # Some first matrix fits almost any two steps.
    if (lost := first_unexplained(steps)) is None or len(path) < SCALE_STEPS:
        return steps
    for start, stop, shapes, period in _windows(path, steps, lost):
        part = Path(path.problem, path.points[start : stop + 1], path.tried[start:stop])
        if (first := fitted(part, update, shapes, period)) is not None:
            again = replay_from(path, update, eps, first)
            if (first_unexplained(again) or np.inf) > max(stop + 1, lost):
                return again
    return steps


def first_unexplained(steps: Sequence[Step]) -> int | None:
    return next((step.number for step in steps if step.kind is Kind.UNEXPLAINED), None)


def _windows(
    path: Path, steps: Sequence[Step], lost: int
) -> Iterator[tuple[int, int, np.ndarray, int]]:
    """Stretches to fit a first matrix to, with the shapes that it may have and the period of the
    resets. A reset to any matrix but a multiple of I is unseen until the matrix is known."""
    n, never = path.problem.minimiser.size, len(path)
    resets = [step.number - 1 for step in steps if step.kind is Kind.RESET]
    if along(path.steps[0], path.gradients[0]):
        start = max((k for k in resets if k < lost), default=0)
        end = min((k for k in resets if k > start), default=len(path))
        if end - start >= 2 and lost <= start + SCALE_STEPS + 2:
            yield start, min(start + SCALE_STEPS, end), np.eye(n)[None], never
        return
    end = min(resets, default=len(path))
    yield 0, min(SCALE_STEPS, end), diagonal_shape(path)[None], never
    yield 0, min(n + 2, end), symmetric_shapes(n), never
    yield 0, min(2 * n, len(path)), symmetric_shapes(n), n


def replay_from(
    path: Path,
    update: Update,
    eps: float = 0.0,
    first: Matrix | None = None,
    *,
    by_direction: bool = False,
) -> list[Step]:
    """The log does not show the matrix, so every one that fits the steps so far is carried along.
    `by_direction` gives the update the direction in place of the step."""
    if len(path) < 2:
        return []
    steps, gradients = path.steps, path.gradients
    own = [] if first is None else [first]
    if path.tried[0].any():
        # What the first matrix is if it is diagonal and the search tries the full step first.
        own.append(abs(path.tried[0][np.argmax(path.tried[0] != 0)]) * diagonal_shape(path))
    held: list[Matrix] = []
    found: list[Step] = []
    for k in range(1, len(path)):
        step, s, old, g = steps[k], steps[k - 1], gradients[k - 1], gradients[k]
        y = g - old
        if not found or found[-1].kind is Kind.RESET:
            scales = (1.0, 1 / np.linalg.norm(gradients[0]), s @ y / (y @ y), s @ s / (s @ y))
            fresh = [scale * np.eye(s.size) for scale in scales]
            starts = [h for h in own if along(s, h @ old)]
            # A given matrix comes first, since the first one held makes the prediction.
            held += starts + fresh if first is not None or not along(s, old) else fresh + starts
        renewed = [update(h, -h @ old if by_direction else s, y) for h in held]
        reset = along(step, g)
        if not reset and (fitting := [h for h in renewed if along(step, h @ g)]):
            found.append(Step(k + 1, Kind.UPDATED, -fitting[0] @ g))
            held = fitting
            continue
        due = -renewed[0] @ g
        if reset or any(along(step, h @ g) for h in own):
            kind, fitting = Kind.RESET, (renewed + held)[:MOST_MATRICES]
        elif fitting := [h for h in held if along(step, h @ g)]:
            kind = Kind.SKIPPED
        else:
            kind, fitting = Kind.UNEXPLAINED, renewed[:1]
        unsafe = None if kind is Kind.UNEXPLAINED else partial(_unsafe, held, renewed, s, y, eps)
        found.append(Step(k + 1, kind, due, unsafe))
        held = fitting
    return found


def _unsafe(held: list[Matrix], renewed: list[Matrix], s: Vector, y: Vector, eps: float) -> bool:
    """Whether a denominator is small, or the new matrix is not safely positive definite."""
    small = max(SMALL_DENOMINATOR, eps)
    if s @ y <= small + SMALL_COSINE * np.linalg.norm(s) * np.linalg.norm(y):
        return True
    for h, new in zip(held, renewed, strict=True):
        if not (np.isfinite(h).all() and np.isfinite(new).all()):
            return True
        values = np.linalg.eigvalsh(new)
        if values[0] <= 1e-6 * values[-1]:
            return True
        # Only a correction of rank one has these denominators, for H and for its inverse.
        if np.linalg.matrix_rank(new - h, tol=1e-9 * values[-1]) <= 1:
            for miss, other in ((s - h @ y, y), (y - np.linalg.pinv(h) @ s, s)):
                least = small + SMALL_COSINE * np.linalg.norm(miss) * np.linalg.norm(other)
                if abs(miss @ other) <= least:
                    return True
    return False


def along(step: Vector, direction: Vector) -> bool:
    """In either sense, since an uphill direction may be reversed."""
    aside = step - direction * (step.dot(direction) / direction.dot(direction))
    return math.sqrt(aside.dot(aside)) <= ANGLE * math.sqrt(step.dot(step)) + ROUNDING
