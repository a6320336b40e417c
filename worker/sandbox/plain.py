"""No sandbox at all: a plain process for each case, on any system.

Only `optgrade check` may use it, where students run their own code on their own computers.
"""

import multiprocessing
from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any

from reference.limits import Limits
from worker.execution import (
    BadOracleCall,
    CallLimitReached,
    Ending,
    Execution,
    Invocation,
    Oracle,
    Program,
    Runner,
)
from worker.guest.codec import pack, unpack
from worker.guest.messages import Case, Source
from worker.guest.values import Argument
from worker.sandbox.base import Progress, SandboxError
from worker.sandbox.plain_case import run_case
from worker.sandbox.results import read_execution

_START_SECONDS = 120.0
# The process ends a case first, because it can tell the line; not while inside a long C call.
_GRACE_SECONDS = 2.0


class PlainProcesses:
    name = "no"

    def prepare(self, progress: Progress) -> None:
        """There is nothing to prepare."""

    def open(self, program: Program, limits: Limits) -> AbstractContextManager[Runner]:
        return nullcontext(_PlainRunner(program))


class _PlainRunner:
    def __init__(self, program: Program) -> None:
        self._program = program

    def load(self, functions: Sequence[str], limits: Limits) -> Execution:
        return self._execute(tuple(functions), None, 0, limits, None)

    def run(self, invocation: Invocation, oracle: Oracle) -> Execution:
        functions, arguments = (invocation.function,), invocation.arguments
        return self._execute(functions, arguments, invocation.seed, invocation.limits, oracle)

    def _execute(
        self,
        functions: tuple[str, ...],
        arguments: tuple[Argument, ...] | None,
        seed: int,
        limits: Limits,
        oracle: Oracle | None,
    ) -> Execution:
        program, context = self._program, multiprocessing.get_context("spawn")
        source = Source(tuple(program.files.items()), program.entry, program.forbidden_imports)
        budget = limits.cpu_seconds, limits.wall_seconds, limits.memory_mb, limits.output_bytes
        ours, theirs = context.Pipe()
        case = Case(1, functions, arguments, seed, *budget)
        process = context.Process(target=run_case, args=(theirs, source, case), daemon=True)
        process.start()
        theirs.close()
        try:
            _await_start(ours)
            return self._serve(ours, limits, oracle)
        finally:
            process.kill()
            process.join()
            ours.close()

    def _serve(self, pipe: Any, limits: Limits, oracle: Oracle | None) -> Execution:
        try:
            while pipe.poll(limits.wall_seconds + _GRACE_SECONDS):
                match unpack(pipe.recv_bytes()):
                    case ("call", str(name), tuple(arguments)) if oracle:
                        pipe.send_bytes(pack(_answer(oracle, name, arguments)))
                    case ("done", bytes(payload)):
                        return read_execution(payload, 1, self._program.files)
        except (EOFError, OSError):
            return Execution(Ending.CRASH)
        return Execution(Ending.TIMEOUT)


def _await_start(pipe: Any) -> None:
    try:
        if pipe.poll(_START_SECONDS) and pipe.recv_bytes():
            return
    except (EOFError, OSError):
        pass
    raise SandboxError("A Python process for the case did not start.")


def _answer(oracle: Oracle, name: str, arguments: Any) -> Any:
    """The value; a text for a refused call; None at the call limit."""
    try:
        return oracle.call(name, arguments)
    except BadOracleCall as error:
        return str(error)
    except CallLimitReached:
        return None
