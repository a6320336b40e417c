"""One trial's progress as a series that is short enough to store."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from reference.arrays import Matrix
from reference.evidence.interval.probes import brackets, new_probes
from reference.evidence.iterates.path import FARTHEST
from reference.evidence.ray_trials import tried
from reference.evidence.trial import Trial
from worker.report import Series

# The start shows the method's pattern and the end its rate; the middle is sampled.
FIRST, MIDDLE, LAST = 24, 20, 4
MOST_COORDINATES = 6


def thinned(count: int, wanted: int | None = None) -> list[int]:
    """With row `wanted` and the one before it, where the series has them."""
    if count <= FIRST + MIDDLE + LAST:
        return list(range(count))
    middle = np.linspace(FIRST, count - LAST, MIDDLE, endpoint=False).astype(int).tolist()
    also = (wanted - 1, wanted) if wanted and 0 < wanted < count else ()
    return sorted({*range(FIRST), *middle, *also, *range(count - LAST, count)})


def value_at(function: Callable[[Any], Any], point: Any) -> float:
    """NaN where the function has no finite value of a size that can be drawn."""
    try:
        value = float(function(point))
    except (ArithmeticError, ValueError):
        return math.nan
    return value if abs(value) < FARTHEST else math.nan


def of_interval(trial: Trial, marked: int | None = None) -> Series:
    probes = [probe for probe in new_probes(trial) if abs(probe.x) < FARTHEST]
    kept, around = thinned(len(probes), marked and marked - 1), brackets(trial, probes)
    return Series(
        numbers=tuple(k + 1 for k in kept),
        points=tuple((_short(probes[k].x, 10),) for k in kept),
        values=tuple(_finite(probes[k].value, 8) for k in kept),
        errors=tuple(_finite(around[k][1] - around[k][0], 3) for k in kept),
        intervals=tuple((_short(around[k][0], 10), _short(around[k][1], 10)) for k in kept),
    )


def of_slopes(trial: Trial, marked: int | None = None) -> Series:
    """A search on an interval that asks for the derivative."""
    problem = trial.case.problem
    xs = [probe.x for probe in new_probes(trial) if abs(probe.x) < FARTHEST]
    kept = thinned(len(xs), marked and marked - 1)
    return Series(
        numbers=tuple(k + 1 for k in kept),
        points=tuple((_short(xs[k], 10),) for k in kept),
        values=tuple(_finite(value_at(problem.f, xs[k]), 8) for k in kept),
        errors=tuple(_finite(abs(xs[k] - problem.minimiser), 3) for k in kept),
    )


def of_step(trial: Trial, marked: int | None = None) -> Series:
    steps = [step for step in tried(trial, "f", "grad") if step < FARTHEST]
    kept = thinned(len(steps), marked and marked - 1)
    return Series(
        numbers=tuple(k + 1 for k in kept),
        points=tuple((_short(steps[k], 8),) for k in kept),
        values=tuple(_finite(value_at(trial.case.problem.value, steps[k]), 8) for k in kept),
        answer=_finite(float(trial.answer), 8) if trial.answered else None,
    )


def of_points(
    trial: Trial, points: Matrix, metric: Matrix | None, marked: int | None = None
) -> Series:
    """Errors are distances to the minimiser in the norm of `metric`; without one there are none."""
    problem = trial.case.problem
    lost = np.flatnonzero(~(np.abs(points).max(axis=1) < FARTHEST))
    kept = thinned(int(lost[0]) if lost.size else len(points), marked)
    rows = points[kept]
    shown, offsets = rows[:, :MOST_COORDINATES].tolist(), rows - problem.minimiser
    errors = [] if metric is None else np.sqrt(np.sum((offsets @ metric) * offsets, axis=1))
    return Series(
        numbers=tuple(kept),
        points=tuple(tuple([_short(x, 7) for x in row]) for row in shown),
        values=tuple(_finite(value_at(problem.f, row), 8) for row in rows),
        errors=tuple(_finite(error, 3) for error in errors),
    )


def _short(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def _finite(value: float, digits: int) -> float | None:
    return _short(value, digits) if abs(value) < FARTHEST else None
