"""The batch of terms behind each step of a run."""

from itertools import groupby
from typing import NamedTuple

import numpy as np

from reference.arrays import Vector
from reference.evidence.iterates.path import FARTHEST, SAME_STEP
from reference.evidence.trial import Trial, per_trial


class Step(NamedTuple):
    batch: tuple[int, ...]
    multiple: float
    """The step over −alpha times the batch's gradient; NaN if they are not parallel."""
    start: Vector
    end: Vector
    gradient: Vector
    call: int
    """The index in the log of the first call at `start` for this step."""


@per_trial
def steps_of(trial: Trial) -> list[Step]:
    """One for each new point at which a gradient was asked for, and for the answer."""
    return _read(trial)


def _read(trial: Trial) -> list[Step]:
    """A point that comes again is no step, but the next step may start from it."""
    calls, seen, steps = trial.log.calls, set(), []
    by_point = groupby(range(len(calls)), lambda k: np.asarray(calls[k].point).tobytes())
    groups = [list(group) for _, group in by_point]
    visits = [(np.asarray(calls[group[0]].point), group) for group in groups]
    origins: list[list[int]] = []
    for point, group in visits + [(trial.answer, [])] * trial.answered:
        if not np.abs(point).max() < FARTHEST:
            break
        if point.tobytes() not in seen:
            seen.add(point.tobytes())
            if found := [step for origin in origins for step in _options(trial, origin, point)]:
                steps.append(next((s for s in found if abs(s.multiple - 1) <= SAME_STEP), found[0]))
            origins = []
        origins.append(group)
    return steps


def _options(trial: Trial, group: list[int], end: Vector) -> list[Step]:
    """The batch is one of the calls at a point, or the small ones together."""
    calls, size = [trial.log.calls[k] for k in group], trial.case.arguments["batch"]
    options = [(np.asarray(call.indices).tolist(), np.asarray(call.value)) for call in calls]
    pieces = [option for option in options if len(option[0]) < size]
    if len(pieces) > 1:
        joined = [index for batch, _ in pieces for index in batch]
        total = np.sum([len(batch) * gradient for batch, gradient in pieces], axis=0)
        options = [(joined, total / len(joined))] + [o for o in options if len(o[0]) >= size]
    options.sort(key=lambda option: len(option[0]) != size)
    start = np.asarray(calls[0].point)
    used = (start - end) / trial.case.arguments["alpha"]
    return [
        Step(tuple(sorted(batch)), _multiple(used, gradient), start, end, gradient, group[0])
        for batch, gradient in options
    ]


def _multiple(used: Vector, gradient: Vector) -> float:
    multiple = used.dot(gradient) / gradient.dot(gradient)
    aside = used - multiple * gradient
    return float(multiple) if aside.dot(aside) <= SAME_STEP**2 * used.dot(used) else np.nan
