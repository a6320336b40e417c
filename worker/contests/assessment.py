"""The fields of the report on an entry. Only its log earns marks."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from reference.contests.progress import Progress, progress_of
from reference.contests.rules import Contest
from reference.task import Task
from reference.text import say
from worker.contests.findings import Run, findings_of
from worker.contests.heats import baseline_results, heats_of, performance, rules_of
from worker.intake.program import Program
from worker.marking.case_results import detail_of
from worker.marking.failures import OUTCOMES
from worker.plots.series import MOST_COORDINATES, thinned
from worker.report import (
    CaseResult,
    ContestResult,
    CriterionResult,
    Figure,
    Finding,
    Outcome,
    Series,
    Trace,
)
from worker.running.execution import Ending
from worker.running.trials import ExecutedTrial


def assess_entry(
    task: Task, program: Program, trials: Sequence[ExecutedTrial], seed: int | None
) -> dict[str, Any]:
    contest = rules_of(task)
    runs = [
        Run(trial, progress_of(contest, trial), heat.baselines)
        for trial, heat in zip(trials, heats_of(contest, seed), strict=True)
    ]
    # Public problems are known in full, so they count only in practice.
    counted = [run for run in runs if run.trial.case.hidden] or runs
    result = _result(contest, counted, seed)
    criteria = _criteria(task, result)
    findings = findings_of(task, program, runs, counted, result)
    return {
        "status": "graded",
        "score": round(sum(each.score * each.weight for each in criteria.values()), 2),
        "criteria": criteria,
        "findings": findings,
        "cases": tuple(_case(task, program, run, findings) for run in runs),
        "contest": result,
    }


def _result(contest: Contest, counted: Sequence[Run], seed: int | None) -> ContestResult:
    own = performance(contest, [run.progress for run in counted])
    baselines = tuple(
        each.model_copy(update={"beaten": own.digits > each.digits or own.digits == contest.digits})
        for each in baseline_results(contest, seed)
    )
    return ContestResult(
        **dict(own),
        most_digits=contest.digits,
        budget=contest.budget,
        problems=len(counted),
        baselines=baselines,
    )


def _criteria(task: Task, result: ContestResult) -> dict[str, CriterionResult]:
    digits = Figure(name="digits", label=say("mean digits"), measured=result.digits)
    rivals = tuple(
        Figure(
            name=each.task,
            label=say("mean digits of {baseline}", baseline=each.task),
            measured=each.digits,
        )
        for each in result.baselines
    )
    at_stake = sum(each.marks for each in result.baselines)
    won = sum(each.marks for each in result.baselines if each.beaten)
    parts = {
        "accuracy": (result.digits / result.most_digits, (digits,)),
        "baselines": (won / at_stake if at_stake else 0.0, rivals),
    }
    return {
        name: CriterionResult(score=parts[name][0], weight=round(weight, 6), figures=parts[name][1])
        for name, weight in task.weights.items()
    }


def _case(task: Task, program: Program, run: Run, findings: Sequence[Finding]) -> CaseResult:
    case = run.trial.case
    figures = {"digits": round(run.progress.digits, 2), "spent": run.progress.spent}
    if run.baselines:
        figures["best_baseline"] = round(max(each.digits for each in run.baselines.values()), 2)
    return CaseResult(
        name=case.name,
        kind=case.kind,
        hidden=case.hidden,
        outcome=_outcome(rules_of(task), run),
        calls=run.trial.log.counts(),
        figures=figures,
        findings=tuple(dict.fromkeys(each.code for each in findings if case.name in each.cases)),
        detail=detail_of(task, program, run.trial),
        trace=None if case.hidden or not run.trial.execution else _trace(run),
    )


def _outcome(contest: Contest, run: Run) -> Outcome:
    if run.trial.execution is None:
        return "skipped"
    if run.progress.digits >= contest.digits:
        return "solved"
    ending = run.trial.execution.ending
    return "inaccurate" if ending in (Ending.RETURNED, Ending.CALL_LIMIT) else OUTCOMES[ending]


def _trace(run: Run) -> Trace:
    bare = {"points": (), "values": ()}
    rivals = {slug: _series(each).model_copy(update=bare) for slug, each in run.baselines.items()}
    return Trace(kind="budget", own=_series(run.progress), reference=Series(), baselines=rivals)


def _series(progress: Progress) -> Series:
    records = [progress.records[k] for k in thinned(len(progress.records))]
    points = (np.nan_to_num(np.ravel(each.point))[:MOST_COORDINATES] for each in records)
    return Series(
        numbers=tuple(each.spent for each in records),
        points=tuple(tuple(float(f"{x:.7g}") for x in point) for point in points),
        values=tuple(float(f"{each.value:.8g}") for each in records),
        errors=tuple(float(f"{each.gap:.3g}") for each in records),
    )
