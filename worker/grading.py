"""One way through: upload → program → sandbox ⇄ oracle → trials → marks → report."""

import time
from collections.abc import Sequence

from reference.evidence.trial import Trial
from reference.task import Task
from reference.text import say
from worker.contests.assessment import assess_entry
from worker.contests.heats import problems_of
from worker.intake import Rejection, Upload, read_program
from worker.intake.advice import missing_function
from worker.intake.program import Program, Sources
from worker.marking import failures
from worker.marking.assessment import assess, refused
from worker.marking.failures import traceback_of
from worker.plots.traces import with_traces
from worker.report import Report
from worker.running.execution import Ending, Runner
from worker.running.trials import run_cases
from worker.running.variant_cache import VariantCache
from worker.sandbox.base import Sandbox
from worker.solvers import has_uploaded_solver, solver_of

_variants = VariantCache()


def grade(task: Task, upload: Upload, *, seed: int | None, sandbox: Sandbox) -> Report:
    """Whatever the student's code does ends in a report. An exception is a fault of ours.

    With no seed no hidden case is drawn, and the report is of the public ones alone.
    """
    started = time.monotonic()
    try:
        program = read_program(upload, task.signatures, task.forbidden_imports)
        # An uploaded solver runs in a sandbox too, and a worker holds one at a time.
        early = _variant(task, seed, sandbox) if has_uploaded_solver(task) else None
        with sandbox.open(program, task.limits) as runner:
            _load(task, program, runner)
            trials = run_cases(task, early or _variant(task, seed, sandbox), runner)
        if task.contest:
            results = assess_entry(task, program, trials, seed)
        else:
            results = assess(task, program, trials)
            results["cases"] = with_traces(task, trials, results["cases"], results["findings"])
        results["left_out"] = program.left_out
        results["remarks"] = task.authored.remarks if task.authored else ()
    except Rejection as rejection:
        results = refused(task, rejection)
    seconds = round(time.monotonic() - started, 3)
    return Report(task=task.slug, seed=seed, sandbox=sandbox.name, seconds=seconds, **results)


def _variant(task: Task, seed: int | None, sandbox: Sandbox) -> Sequence[Trial]:
    if task.contest:
        return problems_of(task, seed)
    with solver_of(task, sandbox) as solve:
        return _variants.variant(task, seed, solve)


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
