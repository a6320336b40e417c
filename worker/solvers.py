"""Runs a task's reference solver: ours in this process, an instructor's in a sandbox of its own."""

import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import cached_property

from reference.cases import Case
from reference.evidence.trial import Failure
from reference.task import Task
from reference.text import say
from worker.intake import Rejection, Upload, read_program
from worker.intake.program import Program
from worker.running.execution import Execution, Runner
from worker.running.trials import PATIENCE, ExecutedTrial, run_trial
from worker.running.variant import Solve, UnsolvableTask, reference_trial
from worker.sandbox.base import Sandbox


def has_uploaded_solver(task: Task) -> bool:
    return bool(task.authored and task.authored.solver)


@contextmanager
def solver_of(task: Task, sandbox: Sandbox) -> Iterator[Solve]:
    if has_uploaded_solver(task):
        with UploadedSolver(task, sandbox) as solver:
            yield solver.solve
    else:
        yield reference_trial


def program_of(task: Task) -> Program:
    """Its uploaded solver, which may import anything. Raises `Rejection`."""
    assert task.authored and task.authored.solver
    return read_program(Upload(*task.authored.solver), task.signatures)


class UploadedSolver(ExitStack):
    """Its sandbox is opened at the first case, so cached runs cost none."""

    def __init__(self, task: Task, sandbox: Sandbox) -> None:
        super().__init__()
        self._task, self._sandbox, self._lost = task, sandbox, 0.0
        self.runs: list[ExecutedTrial] = []
        """With its output and errors, which are for the instructor alone."""

    @cached_property
    def program(self) -> Program:
        return program_of(self._task)

    @cached_property
    def runner(self) -> Runner:
        return self.enter_context(self._sandbox.open(self.program, self._task.limits))

    def solve(self, task: Task, case: Case) -> ExecutedTrial:
        """Neither the trial nor an `UnsolvableTask` holds any text or line of the solver's."""
        if self._lost > PATIENCE * task.limits.wall_seconds:
            raise UnsolvableTask(case.name, say("The reference solver keeps meeting a limit."))
        try:
            runner = self.runner
        except Rejection:
            # Let through, it would be taken for the student's.
            raise UnsolvableTask(case.name, say("The reference solver cannot be read.")) from None
        started = time.monotonic()
        trial = run_trial(task, case, runner)
        if trial.failure is Failure.LIMIT:
            self._lost += time.monotonic() - started
        self.runs.append(trial)
        trial.log.lines.clear()
        assert trial.execution
        return replace(trial, execution=Execution(trial.execution.ending), bad_return=None)
