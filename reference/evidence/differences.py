"""Finds a derivative that the student worked out by differences, and reads it as one call."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from reference.arrays import Matrix, Vector
from reference.evidence.call_log import Call, CallLog
from reference.evidence.trial import Trial

DERIVATIVES = {"f": "grad", "residual": "jac"}
# Relative to the point's size: the range of usual steps h, and the dust that x += h; x -= h leaves.
WIDEST, DUST = 2e-2, 1e-14
# The offsets along one axis, in units of h: five-point, central and one-sided differences.
PATTERNS = ((-2, -1, 1, 2), (-1, 1), (1,))
# The centre may be evaluated for each axis.
CALLS_PER_AXIS = 5
# Code that asks for the derivative more often than this, say to report on the answer, uses it.
IDLE_CALLS = 2
MOST_CALLS_READ = 6_000


class Stencil(NamedTuple):
    calls: list[int]
    """Indices into the log."""
    centre: Vector
    derivative: Any


def stencils_of(trial: Trial) -> list[Stencil]:
    """Empty for a run that uses the derivative that it is given."""
    if "stencils" not in trial.derived:
        trial.derived["stencils"] = _find(trial)
    found: list[Stencil] = trial.derived["stencils"]
    return found


def plain_log(trial: Trial) -> CallLog:
    """The log with each stencil as one call to the derivative. Its indices are its own."""
    if not (stencils := stencils_of(trial)):
        return trial.log
    if "plain log" not in trial.derived:
        log, firsts = CallLog(trial.log.oracles), {each.calls[0]: each for each in stencils}
        folded = {index for each in stencils for index in each.calls}
        for index, call in enumerate(trial.log.calls[:MOST_CALLS_READ]):
            if found := firsts.get(index):
                log.calls.append(Call(DERIVATIVES[call.oracle], found.centre, found.derivative))
            elif index not in folded:
                log.calls.append(call)
        trial.derived["plain log"] = log
    plain: CallLog = trial.derived["plain log"]
    return plain


def _find(trial: Trial) -> list[Stencil]:
    counts = trial.log.counts()
    oracle = next((name for name in DERIVATIVES if counts.get(name)), None)
    if oracle is None or not counts.get(DERIVATIVES[oracle], np.inf) <= IDLE_CALLS:
        return []
    calls = trial.log.calls[:MOST_CALLS_READ]
    indices = [index for index, call in enumerate(calls) if call.oracle == oracle]
    points = np.array([calls[index].point for index in indices])
    if points.ndim != 2 or points.shape[1] < 2:
        return []
    found, at = [], 0
    near = np.abs(np.diff(points, axis=0)).max(axis=1) <= 4 * WIDEST * (
        1 + np.abs(points[1:]).max(axis=1)
    )
    while at < len(near):
        window = points[at : at + CALLS_PER_AXIS * points.shape[1] + 1]
        if near[at] and (shape := _stencil(window)):
            centre, offsets = shape
            own = indices[at : at + len(offsets)]
            function = trial.case.arguments[oracle].function
            values = [calls[index].value for index in own]
            found.append(Stencil(own, centre, _derivative(function, centre, offsets, values)))
            at += len(offsets)
        else:
            at += 1
    return found


def _stencil(points: Matrix) -> tuple[Vector, Matrix] | None:
    """The centre and the offsets of the points, if these begin with small moves along each axis."""
    size = 1 + np.abs(points[0]).max()
    second = np.flatnonzero(np.abs(points[:, 1] - points[0, 1]) > DUST * size)
    if not second.size:
        return None
    # The first point off in the second coordinate has the first one back in place.
    centre = np.append(points[second[0], 0], points[0, 1:])
    offsets = np.where(np.abs(points - centre) > DUST * size, points - centre, 0.0)
    moved = np.flatnonzero(offsets.any(axis=1))
    for pattern in PATTERNS:
        if len(rows := moved[: len(pattern) * centre.size]) < len(pattern) * centre.size:
            continue
        by_axis = offsets[rows].reshape(centre.size, len(pattern), centre.size)
        along = np.sort(np.einsum("iki->ik", by_axis), axis=1)
        steps = along[:, -1:] / pattern[-1]
        if (
            rows[0] == 0
            and np.count_nonzero(by_axis) == np.count_nonzero(along) == along.size
            and np.abs(along).max() <= WIDEST * size
            and np.allclose(along, steps * pattern, rtol=1e-3, atol=0)
        ):
            return centre, offsets[: rows[-1] + 1]
    return None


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
