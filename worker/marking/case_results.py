"""A trial as a row of the report."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from reference.cases import Callback
from reference.checks.verdict import rounded
from reference.task import Task
from worker.guest.values import Opaque
from worker.intake.program import Program
from worker.marking import failures
from worker.marking.failures import traceback_of
from worker.marking.scoring import Marks
from worker.report import CaseDetail, CaseResult, Finding, Outcome
from worker.running.execution import Ending
from worker.running.trials import ExecutedTrial, arguments_of

MAX_SHOWN = 400


def case_result(
    task: Task, program: Program, trial: ExecutedTrial, marks: Marks, findings: Sequence[Finding]
) -> CaseResult:
    case = trial.case
    return CaseResult(
        name=case.name,
        kind=case.kind,
        hidden=case.hidden,
        outcome=_outcome(trial, marks),
        calls=trial.log.counts(),
        reference_calls=trial.baseline.log.counts(),
        figures={
            name: rounded(readings[trial])
            for verdict in marks.verdicts.values()
            for name, readings in verdict.readings.items()
            if trial in readings
        },
        findings=tuple(dict.fromkeys(each.code for each in findings if case.name in each.cases)),
        detail=detail_of(task, program, trial),
    )


def _outcome(trial: ExecutedTrial, marks: Marks) -> Outcome:
    if trial.execution is None:
        return "skipped"
    if trial.bad_return:
        return "bad-return"
    if trial.answered:
        return "solved" if trial in marks.solved else "inaccurate"
    return failures.OUTCOMES[trial.execution.ending]


def detail_of(task: Task, program: Program, trial: ExecutedTrial) -> CaseDetail:
    case, execution = trial.case, trial.execution
    given = arguments_of(task, case).items()
    detail = CaseDetail(
        description=case.description,
        arguments={name: _show(value) for name, value in given if not isinstance(value, Callback)},
        expected="" if case.expected is None else _show(case.expected),
    )
    if execution is None:
        return detail
    returned = trial.answer if trial.answered else execution.value
    made = {
        "returned": _show(returned) if execution.ending is Ending.RETURNED else "",
        "error": failures.error_of(execution),
        "traceback": traceback_of(program, execution),
        "output": execution.output,
    }
    return detail.model_copy(update=made)


def _show(value: Any) -> str:
    if isinstance(value, np.ndarray):
        value = value.tolist() if value.size <= MAX_SHOWN else Opaque(f"array {value.shape}")
    if isinstance(value, tuple | list):
        inner = ", ".join(map(_show, value))
        text = f"({inner})" if isinstance(value, tuple) else f"[{inner}]"
    elif isinstance(value, Opaque):
        text = f"<{value.type_name}>"
    else:
        text = f"{value:.10g}" if isinstance(value, float) else repr(value)
    return text if len(text) <= MAX_SHOWN else text[:MAX_SHOWN] + "…"
