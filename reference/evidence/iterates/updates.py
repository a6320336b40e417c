"""Replays a quasi-Newton update over a run's iterates."""

from collections.abc import Iterator

import numpy as np

from reference.arrays import Matrix, Vector
from reference.evidence.iterates.path import Path
from reference.methods.quasi_newton import Update

# In radians. The replay starts from the student's own iterates, so only rounding parts the two;
# conjugate gradients with exact searches come within 1e-4 of these directions.
ANGLE = 1e-6
ROUNDING = 1e-13
MOST_STEPS, MOST_MATRICES = 20, 10


def replay_update(path: Path, update: Update) -> Iterator[str]:
    """The kind of each step after the first. The log does not show the matrix, so every one that
    fits the steps so far is carried along."""
    steps, gradients = path.steps, path.gradients
    held: list[Matrix] = []
    kind = "reset"
    for k in range(1, min(len(path), MOST_STEPS)):
        s, y, g = steps[k - 1], gradients[k] - gradients[k - 1], gradients[k]
        if kind == "reset":
            scales = (1.0, 1 / np.linalg.norm(gradients[0]), s @ y / (y @ y), s @ s / (s @ y))
            held += [scale * np.eye(s.size) for scale in scales]
        renewed = [update(h, s, y) for h in held]
        if along(steps[k], g):
            kind, held = "reset", (renewed + held)[:MOST_MATRICES]
        elif fitting := [h for h in renewed if along(steps[k], h @ g)]:
            kind, held = "updated", fitting
        elif fitting := [h for h in held if along(steps[k], h @ g)]:
            kind, held = "skipped", fitting
        else:
            kind, held = "unexplained", renewed[:1]
        yield kind


def along(step: Vector, direction: Vector) -> bool:
    """In either sense, since an uphill direction may be reversed."""
    aside = step - direction * (step @ direction / (direction @ direction))
    return bool((aside @ aside) ** 0.5 <= ANGLE * (step @ step) ** 0.5 + ROUNDING)
