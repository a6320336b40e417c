"""Checks are pure functions `(trials, **options) -> Verdict` that a task names as data."""

import importlib
from collections.abc import Sequence

import numpy as np

from reference.task import Task
from worker.checks.verdict import Verdict
from worker.trial import Trial


def judge(task: Task, criterion: str, trials: Sequence[Trial]) -> Verdict:
    if not trials:
        return Verdict()
    verdicts = []
    for check in task.criteria[criterion]:
        module, _, name = check.name.rpartition(".")
        function = getattr(importlib.import_module(f"{__name__}.{module}"), name)
        with np.errstate(all="ignore"):
            verdicts.append(function(trials, **check.options))
    return Verdict.joined(verdicts)
