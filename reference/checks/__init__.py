"""Checks are pure functions `(trials, **options) -> Verdict` that judge the evidence."""

from collections.abc import Callable, Sequence
from typing import Concatenate, ParamSpec

import numpy as np

from reference.checks.verdict import Verdict
from reference.evidence.trial import Trial
from reference.task import Check, Task

__all__ = ["ACCEPTED_FORMS", "check", "judge"]

Options = ParamSpec("Options")

ACCEPTED_FORMS = frozenset({"the forms that the assignment accepts"})
"""As the value of an option, stands for the task's `forms` less those that are refused."""


def check(
    function: Callable[Concatenate[Sequence[Trial], Options], Verdict],
    /,
    *unnamed: Options.args,
    **options: Options.kwargs,
) -> Check:
    """A check with its options, which mypy holds to the function's signature."""
    if unnamed:
        raise TypeError("The options of a check are given by name.")
    return Check(function, options)


def judge(task: Task, criterion: str, trials: Sequence[Trial]) -> Verdict:
    if not trials:
        return Verdict()
    verdicts, accepted = [], frozenset(task.forms) - task.refused_forms
    for each in task.criteria[criterion]:
        options = {
            option: accepted if value is ACCEPTED_FORMS else value
            for option, value in each.options.items()
        }
        with np.errstate(all="ignore"):
            verdicts.append(each.function(trials, **options))
    return Verdict.joined(verdicts)
