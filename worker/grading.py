"""One way through: upload → program → sandbox ⇄ oracle → trials → marks → report."""

import time
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from reference.task import Task
from reference.text import say
from worker.call_log import CallLog
from worker.intake import Rejection, Upload, read_program
from worker.intake.advice import missing_function
from worker.intake.program import Program, Sources
from worker.marking import failures
from worker.marking.case_results import case_result
from worker.marking.failures import traceback_of
from worker.marking.findings import findings_of
from worker.marking.scoring import mark
from worker.plots.traces import with_traces
from worker.report import CriterionResult, Report
from worker.running.execution import Ending, Runner
from worker.running.variant_cache import VariantCache
from worker.sandbox.base import Sandbox
from worker.trial import Trial, run_trial

# What a submission may spend on cases that end at a limit, in wall limits of one case. With the
# default limits, one that hangs everywhere is finished in under 25 s.
PATIENCE = 3.5
_LIMITS = (Ending.TIMEOUT, Ending.CALL_LIMIT, Ending.MEMORY_LIMIT, Ending.OUTPUT_LIMIT)
_variants = VariantCache()


def grade(task: Task, upload: Upload, *, seed: int, sandbox: Sandbox) -> Report:
    """Whatever the student's code does ends in a report. An exception is a fault of ours."""
    started = time.monotonic()
    try:
        program = read_program(upload, task.signatures)
        program = replace(program, forbidden_imports=task.forbidden_imports)
        with sandbox.open(program, task.limits) as runner:
            _load(task, program, runner)
            trials = run_cases(task, _variants.variant(task, seed), runner)
        results = assess(task, program, trials)
        results["left_out"] = program.left_out
        results["cases"] = with_traces(task, trials, results["cases"])
    except Rejection as rejection:
        results = refused(task, rejection)
    seconds = round(time.monotonic() - started, 3)
    return Report(task=task.slug, seed=seed, sandbox=sandbox.name, seconds=seconds, **results)


def refused(task: Task, rejection: Rejection) -> dict[str, Any]:
    """The fields of the report on an upload that cannot be loaded."""
    criteria = {name: CriterionResult(score=0, weight=w) for name, w in task.weights.items()}
    return {
        "status": "rejected",
        "score": 0,
        "criteria": criteria,
        "findings": (rejection.finding,),
    }


def run_cases(task: Task, variant: Sequence[Trial], runner: Runner) -> list[Trial]:
    trials, lost = [], 0.0
    for reference in variant:
        if lost > PATIENCE * task.limits.wall_seconds:
            log = CallLog(reference.log.oracles)
            trials.append(Trial(reference.case, log, execution=None, reference=reference))
            continue
        started = time.monotonic()
        trial = run_trial(task, reference.case, runner, reference)
        if trial.execution and trial.execution.ending in _LIMITS:
            lost += time.monotonic() - started
        trials.append(trial)
    return trials


def assess(task: Task, program: Program, trials: Sequence[Trial]) -> dict[str, Any]:
    """The fields of the report that follow from the trials."""
    marks = mark(task, trials)
    findings = findings_of(task, program, trials, marks)
    criteria = {
        name: CriterionResult(
            score=round(marks.criteria[name], 4),
            weight=round(weight, 4),
            figures=tuple(marks.verdicts[name].figures),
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


def _load(task: Task, program: Program, runner: Runner) -> None:
    execution = runner.load([signature.name for signature in task.signatures], task.limits)
    if execution.ending is Ending.MISSING_FUNCTION:
        others = {signature.name: signature for signature in task.signatures}
        absent = others.pop(execution.error_message, task.signatures[0])
        raise missing_function(program.original or Sources(program.files), absent, others)
    if execution.ending is not Ending.RETURNED:
        text = say(
            "The file could not be loaded. {cause}",
            cause=failures.explain(program, execution, task.limits, hidden=False),
        )
        frames = traceback_of(program, execution)
        raise Rejection(failures.OUTCOMES[execution.ending], text, frames[-1] if frames else None)
