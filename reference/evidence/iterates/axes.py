"""Iterates of a method that changes one coordinate at a time."""

import numpy as np

from reference.arrays import Matrix, Vector
from reference.evidence.differences import plain_log
from reference.evidence.iterates.path import FARTHEST, SHORTEST_STEP
from reference.evidence.trial import Trial


def along_axes(trial: Trial) -> tuple[list[Vector], list[Vector]]:
    """While the calls vary one coordinate they are a search; its result is
    the value that the coordinate has when another one changes, evaluated or not."""
    x, axis = trial.case.arguments["x0"], None
    points = plain_log(trial).points("f", "grad").reshape(-1, x.size)
    if trial.answered:
        points = np.vstack([points, trial.answer])
    lost = np.flatnonzero(~(np.abs(points).max(axis=1, initial=0) < FARTHEST))
    points = points[: lost[0]] if lost.size else points
    iterates = [x]

    def reach(point: Vector) -> Vector:
        if np.abs(point - iterates[-1]).max() > SHORTEST_STEP:
            iterates.append(point)
        return point

    for point in points[_turns(np.vstack([x, points]))]:
        if axis is not None:
            settled = x.copy()
            settled[axis] = point[axis]
            if np.abs(point - settled).max() <= SHORTEST_STEP:
                continue
            x = reach(settled)
        changed = np.flatnonzero(np.abs(point - x) > SHORTEST_STEP)
        axis = int(changed[0]) if changed.size == 1 else None
        if axis is None:
            x = reach(point)
    return iterates, []


def _turns(points: Matrix) -> np.ndarray:
    """Which of the moves between these points do not just go on along the previous move's axis."""
    changed = np.abs(np.diff(points, axis=0)) > SHORTEST_STEP
    turns = np.ones(len(changed), dtype=bool)
    turns[1:] = (changed[1:] != changed[:-1]).any(axis=1) | (changed[1:].sum(axis=1) > 1)
    return turns
