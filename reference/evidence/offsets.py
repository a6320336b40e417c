"""The calls of a difference formula, read as moves from the given point x."""

import numpy as np

from reference.arrays import Matrix, Vector
from reference.evidence.differences import DUST
from reference.evidence.trial import Trial, per_trial

# Steps that agree to this share are one step, but for the rounding of x + h.
SAME_STEP = 1e-3


@per_trial
def offsets_of(trial: Trial) -> Matrix:
    """A row for each call."""
    x = trial.case.arguments["x"]
    moves = trial.log.points("f").reshape(-1, x.size) - x
    return np.where(np.abs(moves) <= DUST * np.abs(x), 0.0, moves)


def step_sizes(trial: Trial, axes: int | None = None) -> list[Vector]:
    """The least step along each axis, then the next, and so on, as far as every axis has one.
    With `axes`, only of the calls that move so many coordinates."""
    offsets = np.abs(offsets_of(trial))
    if axes:
        offsets = offsets[np.count_nonzero(offsets, axis=1) == axes]
    columns = []
    for column in offsets.T:
        sizes = np.sort(column[(column > 0) & np.isfinite(column)])
        columns.append(sizes[np.diff(sizes, prepend=0) > SAME_STEP * sizes])
    return [np.array(each) for each in zip(*columns, strict=False)]
