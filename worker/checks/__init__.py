"""Checks are pure functions `(trials, **options) -> Verdict` that a task names as data."""

import importlib
from collections.abc import Sequence

import numpy as np

from reference.task import AcceptedForms, Task
from worker.checks.verdict import Verdict
from worker.trial import Trial


def judge(task: Task, criterion: str, trials: Sequence[Trial]) -> Verdict:
    if not trials:
        return Verdict()
    verdicts, accepted = [], frozenset(task.forms) - task.refused_forms
    for check in task.criteria[criterion]:
        module, _, name = check.name.rpartition(".")
        function = getattr(importlib.import_module(f"{__name__}.{module}"), name)
        options = {
            option: accepted if value is AcceptedForms else value
            for option, value in check.options.items()
        }
        with np.errstate(all="ignore"):
            verdicts.append(function(trials, **options))
    return Verdict.joined(verdicts)
