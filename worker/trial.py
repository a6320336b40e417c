"""One case as one program went through it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from reference.cases import Callback, Case, RandomStream
from reference.task import Task
from reference.text import Text
from worker.call_log import CallLog
from worker.guest.values import Argument, OracleStub, RandomStub
from worker.running.answers import BadReturn, read_answer
from worker.running.execution import Ending, Execution, Invocation, Runner
from worker.running.oracle import LoggingOracle


@dataclass(frozen=True, eq=False)
class Trial:
    case: Case
    log: CallLog
    execution: Execution | None
    """None when the case was not run."""
    answer: Any = None
    bad_return: Text | None = None
    reference: Trial | None = None
    """The reference solver on the same case; None on that trial itself."""
    derived: dict[Any, Any] = field(default_factory=dict)
    """What checks have worked out from the log, kept so that they share it."""

    @property
    def answered(self) -> bool:
        returned = self.execution is not None and self.execution.ending is Ending.RETURNED
        return returned and self.bad_return is None

    @property
    def baseline(self) -> Trial:
        return self.reference or self

    @property
    def eps(self) -> float:
        return float(self.case.arguments["eps"])


def arguments_of(task: Task, case: Case) -> dict[str, Any]:
    return {name: case.arguments[name] for name in task.signature_for(case).parameters}


def run_trial(task: Task, case: Case, runner: Runner, reference: Trial | None = None) -> Trial:
    arguments = arguments_of(task, case)
    callbacks = {name: given for name, given in arguments.items() if isinstance(given, Callback)}
    oracle = LoggingOracle(callbacks, task.limits.calls)
    sent = tuple(_sendable(name, given) for name, given in arguments.items())
    # Code that draws from the global generators then gets independent runs too.
    seed = next((given.seed for given in sent if isinstance(given, RandomStub)), 0)
    invocation = Invocation(task.signature_for(case).name, sent, task.limits, seed)
    with np.errstate(all="ignore"):
        execution = runner.run(invocation, oracle)
    if execution.ending is not Ending.RETURNED:
        return Trial(case, oracle.log, execution, reference=reference)
    try:
        answer = read_answer(execution.value, case.answer)
    except BadReturn as error:
        return Trial(case, oracle.log, execution, bad_return=error.text, reference=reference)
    return Trial(case, oracle.log, execution, answer, reference=reference)


def _sendable(name: str, given: Any) -> Argument:
    if isinstance(given, Callback):
        return OracleStub(name)
    return RandomStub(given.seed) if isinstance(given, RandomStream) else given
