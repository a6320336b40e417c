"""Takes a program through a variant's cases."""

import re
import time
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from reference.cases import Callback, Case, RandomStream
from reference.evidence.call_log import CallLog
from reference.evidence.trial import Failure, Trial
from reference.task import Task
from reference.text import Text
from worker.guest.values import Argument, OracleStub, RandomStub
from worker.running.answers import BadReturn, NotFinite, read_answer
from worker.running.call_sites import CallSites
from worker.running.execution import Ending, Execution, Invocation, Runner
from worker.running.oracle import LoggingOracle

# What a submission may spend on cases that end at a limit, in wall limits of one case. With the
# default limits, one that hangs everywhere is finished in under 25 s.
PATIENCE = 3.5
_LIMITS = (Ending.TIMEOUT, Ending.CALL_LIMIT, Ending.MEMORY_LIMIT, Ending.OUTPUT_LIMIT)
_ARITHMETIC = re.compile(
    r"(ZeroDivision|Overflow|FloatingPoint)Error"
    r"|LinAlgError: .*([Ss]ingular|definite|converge|NaN)"
    r"|ValueError: (math domain|expected a (positive|nonnegative)|.*\b(NaN|infs)\b)"
)


@dataclass(frozen=True, eq=False)
class ExecutedTrial(Trial):
    """A trial with the sandbox's account of it, which explains a failure and earns no mark."""

    execution: Execution | None
    """None when the case was not run."""
    bad_return: Text | None = None


def run_cases(task: Task, variant: Sequence[Trial], runner: Runner) -> list[ExecutedTrial]:
    trials, lost = [], 0.0
    for reference in variant:
        if lost > PATIENCE * task.limits.wall_seconds:
            trials.append(skipped(task, reference))
            continue
        started = time.monotonic()
        trial = run_trial(task, reference.case, runner, reference)
        if trial.execution and trial.execution.ending in _LIMITS and not out_of_budget(task, trial):
            lost += time.monotonic() - started
        trials.append(trial)
    return trials


def out_of_budget(task: Task, trial: ExecutedTrial) -> bool:
    """In a contest, that is how a run usually ends."""
    return bool(task.contest and trial.execution and trial.execution.ending is Ending.CALL_LIMIT)


def skipped(task: Task, reference: Trial) -> ExecutedTrial:
    log = CallLog(reference.log.oracles)
    return ExecutedTrial(reference.case, log, None, theory=task.theory, reference=reference)


def arguments_of(task: Task, case: Case) -> dict[str, Any]:
    return {name: case.arguments[name] for name in task.signature_for(case).parameters}


def run_trial(
    task: Task, case: Case, runner: Runner, reference: Trial | None = None
) -> ExecutedTrial:
    arguments = arguments_of(task, case)
    callbacks = {name: given for name, given in arguments.items() if isinstance(given, Callback)}
    oracle = LoggingOracle(callbacks, task.limits.calls)
    sent = tuple(_sendable(name, given) for name, given in arguments.items())
    # Code that draws from the global generators then gets independent runs too.
    seed = next((given.seed for given in sent if isinstance(given, RandomStub)), 0)
    sites = CallSites(oracle.log)
    # A line's number could spell out what the code saw in a hidden case.
    on_site = None if case.hidden else sites.note
    invocation = Invocation(task.signature_for(case).name, sent, task.limits, seed, on_site)
    with np.errstate(all="ignore"):
        execution = runner.run(invocation, oracle)
    sites.fill_log()
    trial = partial(
        ExecutedTrial, case, oracle.log, execution, theory=task.theory, reference=reference
    )
    if execution.ending is not Ending.RETURNED:
        out_of_calls = execution.ending is Ending.CALL_LIMIT
        return trial(failure=_failure(execution), out_of_calls=out_of_calls)
    try:
        return trial(answered=True, answer=read_answer(execution.value, case.answer))
    except NotFinite as error:
        return trial(bad_return=error.text, failure=Failure.ARITHMETIC, not_finite=error.numbers)
    except BadReturn as error:
        return trial(bad_return=error.text, failure=Failure.OTHER)


def _failure(execution: Execution) -> Failure:
    if execution.ending in _LIMITS or execution.error_type == "RecursionError":
        return Failure.LIMIT
    error = f"{execution.error_type}: {execution.error_message}"
    return Failure.ARITHMETIC if _ARITHMETIC.match(error) else Failure.OTHER


def _sendable(name: str, given: Any) -> Argument:
    if isinstance(given, Callback):
        return OracleStub(name)
    return RandomStub(given.seed) if isinstance(given, RandomStream) else given
