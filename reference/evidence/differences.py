"""Finds a derivative that the student worked out by differences, and reads it as one call."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from reference.arrays import Matrix, Vector
from reference.evidence.call_log import Call, CallLog
from reference.evidence.trial import Trial, per_trial

DERIVATIVES = {"f": "grad", "residual": "jac"}
# Relative to the point's size: the range of usual steps h, and the dust that x += h; x -= h leaves.
WIDEST, DUST = 2e-2, 1e-14
# The offsets along one axis, in units of h: five-point, central and one-sided differences.
PATTERNS = ((-2, -1, 1, 2), (-1, 1), (1,))
# The centre may be evaluated for each axis.
CALLS_PER_AXIS = 5
# Code that asks for the derivative more often than this, say to report on the answer, uses it.
IDLE_CALLS = 2
# The first derivative is worked out at the start.
FIRST_CALLS, MOST_CALLS_READ = 60, 6_000


class Stencil(NamedTuple):
    calls: list[int]
    """Indices into the log."""
    centre: Vector
    derivative: Any


@per_trial
def stencils_of(trial: Trial) -> list[Stencil]:
    """Empty for a run that uses the derivative that it is given."""
    counts = trial.log.counts()
    oracle = next((name for name in DERIVATIVES if counts.get(name)), None)
    if oracle is None or not counts.get(DERIVATIVES[oracle], np.inf) <= IDLE_CALLS:
        return []
    calls = trial.log.calls[:MOST_CALLS_READ]
    indices = [index for index, call in enumerate(calls) if call.oracle == oracle]
    points = np.array([calls[index].point for index in indices])
    if points.ndim != 2 or points.shape[1] < 2:
        return []
    function, found = trial.case.arguments[oracle].function, []
    # One formula serves a whole run. A poorer pattern can also fit across the edge of a stencil.
    pattern = next((each for each in PATTERNS if any(_scan(points[:FIRST_CALLS], each))), ())
    for start, centre, offsets in _scan(points, pattern) if pattern else ():
        own = indices[start : start + len(offsets)]
        values = [calls[index].value for index in own]
        found.append(Stencil(own, centre, _derivative(function, centre, offsets, values)))
    return found


@per_trial
def own_derivatives(trial: Trial) -> dict[bytes, Any]:
    """Those of the stencils, by the bytes of their points."""
    return {each.centre.tobytes(): each.derivative for each in stencils_of(trial)}


@per_trial
def plain_log(trial: Trial) -> CallLog:
    """The log with each stencil as one call to the derivative. Its indices are its own."""
    if not (stencils := stencils_of(trial)):
        return trial.log
    log, firsts = CallLog(trial.log.oracles), {each.calls[0]: each for each in stencils}
    folded = {index for each in stencils for index in each.calls}
    for index, call in enumerate(trial.log.calls[:MOST_CALLS_READ]):
        if found := firsts.get(index):
            log.calls.append(Call(DERIVATIVES[call.oracle], found.centre, found.derivative))
        elif index not in folded:
            log.calls.append(call)
    return log


def _scan(points: Matrix, pattern: tuple[int, ...]) -> Iterator[tuple[int, Vector, Matrix]]:
    moves = np.abs(np.diff(points, axis=0))
    size = 1 + np.abs(points[1:]).max(axis=1, keepdims=True)
    # A stencil's second point differs from its first in the first two coordinates at most.
    likely = (moves <= 4 * WIDEST * size).all(axis=1) & (moves[:, 2:] <= DUST * size).all(axis=1)
    end = 0
    for start in np.flatnonzero(likely).tolist():
        window = points[start : start + CALLS_PER_AXIS * points.shape[1] + 1]
        if start >= end and (shape := _stencil(window, pattern)):
            # In the plane any two points are off some centre along one axis each.
            around = points[max(start - 2, 0) : start + len(window)]
            if (
                len(pattern) > 1
                or (np.abs(around - shape[0]) <= DUST * size[start]).all(axis=1).any()
            ):
                yield start, *shape
                end = start + len(shape[1])


def _stencil(points: Matrix, pattern: tuple[int, ...]) -> tuple[Vector, Matrix] | None:
    """The centre and the offsets of the points, if these begin with the pattern on each axis."""
    size, n = 1 + np.abs(points[0]).max(), points.shape[1]
    second = np.flatnonzero(np.abs(points[:, 1] - points[0, 1]) > DUST * size)
    if not second.size:
        return None
    # The first point that is off in the second coordinate has the first one back in place.
    centre = np.append(points[second[0], 0], points[0, 1:])
    offsets = np.where(np.abs(points - centre) > DUST * size, points - centre, 0.0)
    rows = np.flatnonzero(offsets.any(axis=1))[: len(pattern) * n]
    if len(rows) < len(pattern) * n or rows[0] or np.count_nonzero(offsets[rows]) != len(rows):
        return None
    along = np.sort(np.einsum("iki->ik", offsets[rows].reshape(n, -1, n)), axis=1)
    regular = np.allclose(along, along[:, -1:] / pattern[-1] * pattern, rtol=1e-3, atol=0)
    fits = regular and along.all() and np.abs(along).max() <= WIDEST * size
    return (centre, offsets[: rows[-1] + 1]) if fits else None


def _derivative(
    function: Callable[[Vector], Any], centre: Vector, offsets: Matrix, values: list[Any]
) -> Any:
    """As the student's formula gives it, so that its error is not taken for a wrong direction."""
    columns = []
    for along in offsets.T:
        known = {h: value for h, value in zip(along.tolist(), values, strict=True) if h}
        if len(known) == 1:
            known[0.0] = function(centre)
        nodes = np.array(list(known))
        scale = np.abs(nodes).max()
        weights = np.linalg.pinv(np.vander(nodes / scale, increasing=True))[1] / scale
        heights = np.array(list(known.values()))
        columns.append(weights @ (heights - heights[0]))
    return np.array(columns).T
