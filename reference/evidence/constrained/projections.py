"""Which moves of a run are projections of a step along the antigradient."""

from collections import deque
from typing import NamedTuple

import numpy as np

from reference.arrays import Vector
from reference.evidence.trial import Trial

# Rounding leaves under 1e-14 off a line or outside the set; the shortest steps are about 1e-7.
ROUNDING = 1e-12
OFF_LINE = 1e-6
# A line search may go back this many calls to a gradient or a projection that it kept.
MEMORY = 64


class Walk(NamedTuple):
    iterations: int
    moves: int
    """New points at which the gradient was asked for."""
    explained: int


def walk_of(trial: Trial) -> Walk:
    if Walk not in trial.derived:
        trial.derived[Walk] = _follow(trial)
    walk: Walk = trial.derived[Walk]
    return walk


def _follow(trial: Trial) -> Walk:
    """An iterate is a point whose antigradient ray holds an argument of `project`."""
    rays: deque[tuple[Vector, Vector]] = deque(maxlen=MEMORY)
    chords: deque[tuple[Vector, Vector]] = deque(maxlen=MEMORY)
    seen: set[bytes] = set()
    iterates: set[bytes] = set()
    explained = 0
    for call in trial.log.to("grad", "project"):
        point, value = np.asarray(call.point), np.asarray(call.value)
        if call.oracle == "project":
            if (origin := _origin(point, rays)) is not None:
                iterates.add(origin.tobytes())
                chords.appendleft((origin, value - origin))
            continue
        if point.tobytes() not in seen:
            seen.add(point.tobytes())
            explained += _origin(point, chords) is not None
        rays.appendleft((point, -value))
    return Walk(len(iterates), max(len(seen) - 1, 0), explained)


def _origin(point: Vector, rays: deque[tuple[Vector, Vector]]) -> Vector | None:
    """The start of the latest ray that passes through the point."""
    if not rays:
        return None
    start, heading = rays[0]
    offset = point - start
    along = offset.dot(heading) / heading.dot(heading)
    aside = offset - along * heading
    if along > 0 and aside.dot(aside) <= OFF_LINE**2 * offset.dot(offset):
        return start
    starts, headings = np.array(rays).transpose(1, 0, 2)
    offsets = point - starts
    alongs = np.sum(offsets * headings, axis=1) / np.sum(headings**2, axis=1)
    asides = np.linalg.norm(offsets - alongs[:, None] * headings, axis=1)
    on = (alongs > 0) & (asides <= OFF_LINE * np.linalg.norm(offsets, axis=1) + ROUNDING)
    return starts[np.argmax(on)] if on.any() else None
