"""The fields of a report that hold its marks."""

from collections.abc import Sequence
from typing import Any

from reference.task import Task
from worker.intake import Rejection
from worker.intake.program import Program
from worker.marking.case_results import case_result
from worker.marking.findings import findings_of
from worker.marking.scoring import mark
from worker.report import CriterionResult, Figure
from worker.running.trials import ExecutedTrial


def assess(task: Task, program: Program, trials: Sequence[ExecutedTrial]) -> dict[str, Any]:
    """The fields of the report that follow from the trials."""
    marks = mark(task, trials)
    findings = findings_of(task, program, trials, marks)
    criteria = {
        name: CriterionResult(
            score=round(marks.criteria[name], 4),
            weight=round(weight, 4),
            figures=tuple(Figure(**vars(each)) for each in marks.verdicts[name].figures),
        )
        for name, weight in task.weights.items()
    }
    return {
        "status": "graded",
        "score": marks.score,
        "criteria": criteria,
        "findings": findings,
        "cases": tuple(case_result(task, program, trial, marks, findings) for trial in trials),
    }


def refused(task: Task, rejection: Rejection) -> dict[str, Any]:
    """The fields of the report on an upload that cannot be loaded."""
    criteria = {name: CriterionResult(score=0, weight=w) for name, w in task.weights.items()}
    return {
        "status": "rejected",
        "score": 0,
        "criteria": criteria,
        "findings": (rejection.finding,),
    }
