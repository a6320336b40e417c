"""Takes a mutant through a variant's cases in this process. Never give it an upload."""

import ast
import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from reference.evidence.trial import Trial
from reference.limits import Limits
from reference.task import Task
from worker.guest.tracebacks import frames_of_error
from worker.marking.mutation import limits
from worker.running.execution import Ending, Execution, Frame, Invocation, Oracle
from worker.running.oracle import LoggingOracle
from worker.running.trials import ExecutedTrial, run_trial, skipped
from worker.running.trusted import TrustedRunner

FILE = "solution.py"
CASES_AT_A_LIMIT = 2
_LIMITS = (Ending.TIMEOUT, Ending.CALL_LIMIT, Ending.MEMORY_LIMIT)
# The oracle's work and its log are in this process too, and count towards the limits.
_CPU_PER_CALL = 200e-6
_MEMORY_FACTOR = 2


class MutantRunner:
    """`TrustedRunner` with an end to every run, and with the lines where a run failed."""

    def __init__(self, source: str) -> None:
        module = ast.parse(source)
        imports = [each for each in module.body if isinstance(each, ast.Import | ast.ImportFrom)]
        # Loading SciPy would use up a case's memory.
        exec(compile(ast.Module([*imports], []), FILE, "exec"), {})
        self._code = compile(limits.with_ticks(module), FILE, "exec")

    def load(self, functions: Sequence[str], limits: Limits) -> Execution:
        """A slip removes no function, and one among the constants fails in each case."""
        return Execution(Ending.RETURNED)

    def run(self, invocation: Invocation, oracle: Oracle) -> Execution:
        assert isinstance(oracle, LoggingOracle)
        allowed = invocation.limits
        frames: list[Frame] = []
        namespace: dict[str, Any] = {
            "__name__": "solution",
            "print": lambda *_, **__: None,
            limits.TICK: limits.ticker(oracle.log.__len__),
        }

        def function(*arguments: Any) -> Any:
            try:
                with (
                    limits.depth_limit(),
                    limits.cpu_limit(allowed.cpu_seconds + allowed.calls * _CPU_PER_CALL),
                    limits.memory_limit(allowed.memory_mb * _MEMORY_FACTOR),
                ):
                    exec(self._code, namespace)
                    return namespace[invocation.function](*arguments)
            except BaseException as error:
                frames.extend(Frame(*each) for each in frames_of_error(error, [FILE]))
                raise

        runner = TrustedRunner({invocation.function: function}, FILE)
        try:
            with warnings.catch_warnings(action="ignore"):
                execution = runner.run(invocation, oracle)
        except limits.OutOfTime:
            execution = Execution(Ending.TIMEOUT)
        if execution.error_type.endswith("MemoryError"):
            execution = Execution(Ending.MEMORY_LIMIT)
        return replace(execution, frames=tuple(frames))


def at_a_limit(trial: ExecutedTrial) -> bool:
    return trial.execution is not None and trial.execution.ending in _LIMITS


def trials_of(
    task: Task, variant: Sequence[Trial], source: str, *, whole: bool = False
) -> list[ExecutedTrial]:
    """Like `run_cases`, but its patience is counted in cases, so that the result repeats."""
    runner, trials, lost = MutantRunner(source), [], 0
    for reference in variant:
        if lost >= CASES_AT_A_LIMIT and not whole:
            trial = skipped(task, reference)
        else:
            trial = run_trial(task, reference.case, runner, reference)
            lost += at_a_limit(trial)
        trials.append(trial)
    return trials
