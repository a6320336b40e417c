"""Searches that do not join up: one sets out along a line that misses the end of the one before.

Either the step was not made along the line that was searched, or the next search has another
base. No log tells which, and `along_rays` reads the jump between the two as a step."""

from typing import NamedTuple

import numpy as np

from reference.arrays import Matrix, Vector
from reference.evidence.iterates.path import OFF_RAY, Path
from reference.evidence.iterates.reading import path_of
from reference.evidence.iterates.searches import MOST_TRIALS_READ, arrival, new_points
from reference.evidence.trial import Trial, per_trial

# A run that has lost its way keeps no pattern, so only its first steps are read.
FIRST_STEPS = 10
# Code that asks for the slope at this many points of one line is searching with it.
SLOPE_TRIALS = 3
# A search and a bare step take turns this often only by design.
RHYTHM = 3
# Points that are nearer to each other than this have lost their line to rounding.
APART = 1e-6
# As a share of a point's distance: a hundred times what rounding explains.
MISSES = 100 * OFF_RAY
# A run that is thrown this far has a fault before any gap, and comes back in one step.
THROWN = 1e6


class Gap(NamedTuple):
    step: int
    """The step whose search ends at `end`."""
    end: Vector
    calls: list[int]
    """The first two on the line that misses it."""
    base: Vector | None
    """The earlier iterate that this line passes through, if there is one."""


@per_trial
def first_gap(trial: Trial) -> Gap | None:
    whole = path_of(trial)
    path = whole.first(FIRST_STEPS)
    arrivals = [index for x in path.points if (index := arrival(trial, x)) is not None]
    first: dict[bytes, int] = {}
    for index, call in enumerate(trial.log.calls[: max(arrivals, default=0) + MOST_TRIALS_READ]):
        first.setdefault(np.asarray(call.point).tobytes(), index)
    fresh = np.array(list(first.values()))
    jumps = _untested_jumps(trial, path, arrivals, fresh)
    for step, at in enumerate(arrivals[1:], start=1):
        end = path.points[step]
        if np.linalg.norm(end - path.points[0]) > THROWN:
            return None
        calls, points = new_points(trial, fresh[fresh > at][:3].tolist(), end)
        if len(calls) < 2 or np.linalg.norm(points[1] - points[0]) < APART:
            continue
        if not _aside(points, end[None])[0] > MISSES:
            continue
        in_line = len(calls) > 2 and _aside(points, points[2:])[0] <= OFF_RAY
        bases = path.points[:step][_aside(points, path.points[:step]) <= OFF_RAY]
        # A sound step that is taken at its first trial also leads to a line that misses its start.
        only_tried = not np.array_equal(points[0], whole.points[min(step + 1, len(whole))])
        if step + 1 in jumps or (in_line and (only_tried or len(bases))):
            return Gap(step, end, calls[:2], bases[-1] if len(bases) else None)
    return None


def _aside(line: Matrix, points: Matrix) -> Vector:
    """The sine of the angle at which each point is off the line through the first two of `line`."""
    unit, offsets = (line[1] - line[0]) / np.linalg.norm(line[1] - line[0]), points - line[0]
    across = offsets - np.outer(offsets @ unit, unit)
    return np.asarray(np.linalg.norm(across, axis=1) / np.linalg.norm(offsets, axis=1))


def _untested_jumps(trial: Trial, path: Path, arrivals: list[int], fresh: np.ndarray) -> list[int]:
    """The steps whose first call is for the gradient at their end, if each follows a search.
    A sound search that takes its first trial never raises f, and keeps no such rhythm."""
    log, searched, jumps = trial.log.calls, False, []
    for step in range(1, len(arrivals)):
        new = fresh[(fresh > arrivals[step - 1]) & (fresh <= arrivals[step])]
        if new.tolist() == [arrivals[step]]:
            if not searched:
                break
            jumps.append(step)
        slopes = sum(log[k].oracle == "grad" for k in range(arrivals[step - 1], arrivals[step]))
        searched = slopes >= SLOPE_TRIALS or arrivals[step] not in new
    rises = any(path.values[step] > path.values[step - 1] for step in jumps)
    return jumps if rises or len(jumps) >= RHYTHM else []
