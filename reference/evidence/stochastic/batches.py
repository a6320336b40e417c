"""The batch of terms behind each step of a run."""

from itertools import groupby
from typing import NamedTuple

import numpy as np

from reference.arrays import Vector
from reference.evidence.call_log import Call
from reference.evidence.iterates.path import SAME_STEP
from reference.evidence.trial import Trial


class Step(NamedTuple):
    batch: tuple[int, ...]
    multiple: float
    """The step over −alpha times the batch's gradient; NaN if they are not parallel."""


def steps_of(trial: Trial) -> list[Step]:
    """One for each move between the points at which gradients were asked for, and the answer."""
    if "batches" not in trial.derived:
        by_point = groupby(trial.log.calls, lambda call: np.asarray(call.point).tobytes())
        groups = [list(calls) for _, calls in by_point]
        points = [np.asarray(calls[0].point) for calls in groups]
        if trial.answered and points and not np.array_equal(points[-1], trial.answer):
            points.append(trial.answer)
        alpha, size = trial.case.arguments["alpha"], trial.case.arguments["batch"]
        trial.derived["batches"] = [
            _step(calls, (here - there) / alpha, size)
            for calls, here, there in zip(groups, points, points[1:], strict=False)
        ]
    steps: list[Step] = trial.derived["batches"]
    return steps


def _step(calls: list[Call], used: Vector, size: int) -> Step:
    """The batch is one of the calls at a point, or the small ones together."""
    options = [(np.asarray(call.indices).tolist(), np.asarray(call.value)) for call in calls]
    pieces = [option for option in options if len(option[0]) < size]
    if len(pieces) > 1:
        joined = [index for batch, _ in pieces for index in batch]
        total = np.sum([len(batch) * gradient for batch, gradient in pieces], axis=0)
        options = [(joined, total / len(joined))] + [o for o in options if len(o[0]) >= size]
    options.sort(key=lambda option: len(option[0]) != size)
    found = [Step(tuple(sorted(batch)), _multiple(used, gradient)) for batch, gradient in options]
    return next((step for step in found if abs(step.multiple - 1) <= SAME_STEP), found[0])


def _multiple(used: Vector, gradient: Vector) -> float:
    multiple = used.dot(gradient) / gradient.dot(gradient)
    aside = used - multiple * gradient
    return float(multiple) if aside.dot(aside) <= SAME_STEP**2 * used.dot(used) else np.nan
