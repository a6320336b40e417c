"""Runs each case in an ordinary subprocess, on any operating system.

It is no wall: the code has all of its user's rights. It serves only `optgrade check`, where
students run their own code on their own computers.
"""

import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from functools import partial
from pathlib import Path
from time import monotonic

from reference.limits import Limits
from worker.guest import wire
from worker.guest.__main__ import SETTINGS
from worker.guest.codec import pack
from worker.guest.messages import Case, Source
from worker.guest.values import Argument
from worker.intake.program import Program
from worker.running.execution import CallLimitReached, Ending, Execution, Invocation, Oracle, Runner
from worker.sandbox.base import Progress, SandboxError
from worker.sandbox.calls import answer_calls
from worker.sandbox.folders import held_folder, sweep_folders
from worker.sandbox.results import read_execution
from worker.sandbox.session import source_of
from worker.sandbox.sites import SiteReader, site_reader

_START = "import sys; sys.path.append(sys.argv[1]); from worker.guest.plain import main; main()"
_ROOT = Path(__file__).parents[2]
_START_SECONDS = 60.0
# The guest ends a case first, because it can tell the line. This leaves it room to.
_GRACE_SECONDS = 2.0
_TICK_SECONDS = 0.05


class PlainProcesses:
    name = "no"

    def prepare(self, progress: Progress) -> None:
        """There is nothing to build."""
        self.sweep()

    def open(self, program: Program, limits: Limits) -> AbstractContextManager[Runner]:
        return nullcontext(_Runner(program))

    def sweep(self) -> None:
        sweep_folders()


class _Pipes:
    """The wire. Windows cannot wait on a pipe with a timeout, so a thread kills a late guest."""

    def __init__(self, process: subprocess.Popen[bytes]) -> None:
        assert process.stdin
        assert process.stdout
        self._process = process
        self._outgoing = process.stdin.fileno()
        self._reader = wire.FrameReader(
            partial(os.read, process.stdout.fileno()), wire.MAX_FROM_GUEST
        )
        self.patience = _START_SECONDS
        self._waiting_since: float | None = None
        self.late = False

    def send(self, kind: int, payload: bytes = b"") -> None:
        self.exchange(wire.frame(kind, payload))

    def exchange(self, data: bytes) -> bytes:
        with self._waiting():
            wire.write_all(self._outgoing, data)
        return b""

    def read(self, taken: bytes = b"") -> tuple[int, bytes]:
        with self._waiting():
            return self._reader.read(taken)

    def watch(self, finished: threading.Event) -> None:
        while not finished.wait(_TICK_SECONDS):
            patience, since = self.patience, self._waiting_since
            if since is not None and monotonic() - since > patience:
                self.late = True
                self._process.kill()

    @contextmanager
    def _waiting(self) -> Iterator[None]:
        self._waiting_since = since = monotonic()
        try:
            yield
        except OSError as error:
            raise wire.WireClosed("the wire closed") from error
        finally:
            self._waiting_since = None
            self.patience -= monotonic() - since


class _Runner:
    def __init__(self, program: Program) -> None:
        self._files = program.files
        self._source = source_of(program)

    def load(self, functions: Sequence[str], limits: Limits) -> Execution:
        return self._execute(_case(functions, None, 0, limits), limits, None)

    def run(self, invocation: Invocation, oracle: Oracle) -> Execution:
        limits = invocation.limits
        case = _case([invocation.function], invocation.arguments, invocation.seed, limits)
        sites = site_reader(self._files, invocation.on_site)
        return self._execute(case._replace(tell_sites=bool(sites)), limits, oracle, sites)

    def _execute(
        self, case: Case, limits: Limits, oracle: Oracle | None, sites: SiteReader | None = None
    ) -> Execution:
        with _started(self._source, case) as pipes:
            pipes.patience = limits.wall_seconds + _GRACE_SECONDS
            try:
                try:
                    payload = answer_calls(pipes, case, limits, oracle, sites, [])
                except CallLimitReached:
                    pipes.send(wire.STOP)
                    payload = pipes.read()[1]
                return read_execution(payload, case.number, self._files)
            except wire.WireError as error:
                if pipes.late:
                    message = f"more than {limits.wall_seconds:g} s in all"
                    return Execution(Ending.TIMEOUT, error_message=message)
                return Execution(Ending.CRASH, error_message=str(error))


def _case(
    functions: Sequence[str], arguments: tuple[Argument, ...] | None, seed: int, limits: Limits
) -> Case:
    budget = limits.cpu_seconds, limits.wall_seconds, limits.memory_mb, limits.output_bytes
    return Case(1, tuple(functions), arguments, seed, *budget)


@contextmanager
def _started(source: Source, case: Case) -> Iterator[_Pipes]:
    """A process that has begun the case, in an empty folder. Both are gone on exit."""
    with ExitStack() as stack:
        try:
            scratch = stack.enter_context(held_folder()) / "scratch"
            scratch.mkdir()
            errors = stack.enter_context(tempfile.TemporaryFile())
            process = subprocess.Popen(
                [sys.executable, "-P", "-c", _START, str(_ROOT)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=errors,
                cwd=scratch,
                env=os.environ | SETTINGS,
            )
        except OSError as error:
            raise SandboxError(f"Python did not start: {error}") from error
        stack.enter_context(process)
        stack.callback(process.kill)
        pipes, finished = _Pipes(process), threading.Event()
        stack.callback(finished.set)
        threading.Thread(target=pipes.watch, args=(finished,), daemon=True).start()
        try:
            pipes.send(wire.PROGRAM, pack(source))
            pipes.send(wire.CASE, pack(case))
            pipes.read()
        except wire.WireError as error:
            errors.seek(0)
            details = errors.read()[-2000:].decode(errors="replace")
            raise SandboxError(f"Python did not start: {error}.\n{details}".strip()) from error
        yield pipes
