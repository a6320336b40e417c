"""Drives a guest over its wire, whatever kind of sandbox holds it."""

import logging
import socket
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple, Protocol

from reference.limits import Limits
from worker.guest import wire
from worker.guest.codec import pack
from worker.guest.messages import Case, Source
from worker.guest.values import Argument
from worker.intake.program import Program
from worker.running.execution import (
    CallLimitReached,
    Ending,
    Execution,
    Invocation,
    Oracle,
    Runner,
)
from worker.sandbox.base import SandboxError
from worker.sandbox.calls import answer_calls
from worker.sandbox.channel import Channel, OutOfTime
from worker.sandbox.replay import Replay, Reply
from worker.sandbox.results import clean_text, read_execution
from worker.sandbox.sites import SiteReader, site_reader
from worker.sandbox.traceless import is_traceless

logger = logging.getLogger(__name__)

_START_SECONDS = 60.0
_FORK_SECONDS = 10.0
# The guest ends a case first, because it can tell the line. These leave it room to.
_GRACE_SECONDS = 2.0
# What operators, engines and the kernel end a process with.
_OUTSIDE_SIGNALS = ("SIGKILL", "SIGTERM", "SIGINT", "SIGHUP", "SIGQUIT")


class Guest(Protocol):
    """A started guest process."""

    socket: socket.socket
    """A connected stream socket that carries the raw wire."""

    def out_of_memory(self) -> bool:
        """Whether the sandbox has killed a process for its memory.

        It is asked when a case has died or fallen silent, and raises `SandboxError` if it knows
        that the cause lay outside.
        """

    def diagnostics(self) -> str:
        """What the guest wrote to its standard error, to explain a failed start."""

    def close(self) -> None:
        """Destroy the sandbox with all that runs in it."""


@contextmanager
def open_session(start: Callable[[], Guest], program: Program, limits: Limits) -> Iterator[Runner]:
    """A runner for `program`. `start` is called again whenever the guest is lost.

    `limits` are those that the sandbox was sized for; each case brings its own.
    """
    session = _Session(start, program, _START_SECONDS + limits.wall_seconds)
    try:
        session.connect()
        yield session
    finally:
        session.disconnect()


def source_of(program: Program) -> Source:
    files, data = tuple(program.files.items()), tuple(program.data.items())
    hints, traceless = program.hints.dumps(), is_traceless(program)
    return Source(files, program.entry, program.forbidden_imports, data, hints, traceless)


class _Attempt(NamedTuple):
    execution: Execution
    doubtful: bool
    """A fault of the host could have ended it so."""


class _Session:
    def __init__(self, start: Callable[[], Guest], program: Program, start_seconds: float) -> None:
        self._start = start
        self._program = program
        self._start_seconds = start_seconds
        self._link: tuple[Guest, Channel] | None = None
        self._cases = 0

    def load(self, functions: Sequence[str], limits: Limits) -> Execution:
        return self._execute(self._case(functions, None, 0, limits), limits, None)

    def run(self, invocation: Invocation, oracle: Oracle) -> Execution:
        limits = invocation.limits
        case = self._case([invocation.function], invocation.arguments, invocation.seed, limits)
        sites = site_reader(self._program.files, invocation.on_site)
        return self._execute(case._replace(tell_sites=bool(sites)), limits, oracle, sites)

    def connect(self) -> tuple[Guest, Channel]:
        if self._link is None:
            try:
                guest = self._start()
            except OSError as error:
                raise SandboxError(f"The sandbox did not start: {error}") from error
            self._link = guest, Channel(guest.socket)
            try:
                self._greet(self._link[1])
            except (wire.WireError, OutOfTime) as error:
                raise self._failure(guest, "did not start", error) from error
        return self._link

    def disconnect(self) -> None:
        link, self._link = self._link, None
        if link is not None:
            try:
                link[0].close()
            except (SandboxError, OSError) as error:
                logger.warning("A sandbox is left for the sweep: %s", error)

    def _greet(self, channel: Channel) -> None:
        channel.patience = self._start_seconds
        if channel.read() != (wire.HELLO, wire.VERSION):
            raise wire.WireError("the guest speaks another version of the protocol")
        channel.send(wire.PROGRAM, pack(source_of(self._program)))
        if channel.read()[0] != wire.READY:
            raise wire.WireError("the guest did not take the program")

    def _failure(self, guest: Guest, what: str, error: Exception) -> SandboxError:
        details = clean_text(guest.diagnostics()[-2000:], 2000)
        self.disconnect()
        return SandboxError(f"The sandbox {what}: {str(error) or 'no answer'}.\n{details}".strip())

    def _case(
        self,
        functions: Sequence[str],
        arguments: tuple[Argument, ...] | None,
        seed: int,
        limits: Limits,
    ) -> Case:
        self._cases += 1
        budget = limits.cpu_seconds, limits.wall_seconds, limits.memory_mb, limits.output_bytes
        return Case(self._cases, tuple(functions), arguments, seed, *budget)

    def _begin(self, case: Case, retry: bool = True) -> tuple[Guest, Channel]:
        """Start the case, in a new sandbox if an earlier case has spoilt this one."""
        guest, channel = self.connect()
        channel.patience = _FORK_SECONDS
        try:
            channel.send(wire.CASE, pack(case))
            if channel.read() != (wire.STARTED, pack(case.number)):
                raise wire.WireError("the guest is out of step")
        except (wire.WireError, OutOfTime) as error:
            if not retry:
                raise self._failure(guest, "could not begin a case", error) from error
            self.disconnect()
            return self._begin(case, retry=False)
        return guest, channel

    def _execute(
        self, case: Case, limits: Limits, oracle: Oracle | None, sites: SiteReader | None = None
    ) -> Execution:
        """A doubtful ending counts only if a new sandbox, given the same answers, repeats it."""
        replies: list[Reply] = []
        first = self._attempt(case, limits, oracle, sites, replies)
        if not first.doubtful:
            return first.execution
        replay = Replay(replies)
        # The log is the first attempt's, and so are its lines.
        again = self._attempt(case, limits, replay if oracle else None, None, [])
        ending = first.execution.ending
        # Only a crash comes at a fixed place; time and memory run out where they happen to.
        same_place = ending is not Ending.CRASH or replay.finished()
        if not (again.doubtful and again.execution.ending is ending and same_place):
            raise SandboxError(f"The sandbox was disturbed: a case's {ending} did not repeat.")
        return first.execution

    def _attempt(
        self,
        case: Case,
        limits: Limits,
        oracle: Oracle | None,
        sites: SiteReader | None,
        replies: list[Reply],
    ) -> _Attempt:
        guest, channel = self._begin(case)
        channel.patience = limits.wall_seconds + _GRACE_SECONDS
        doubtful = True
        try:
            try:
                payload = answer_calls(channel, case, limits, oracle, sites, replies)
                execution = read_execution(payload, case.number, self._program.files)
                doubtful = _signalled(execution)
                lost = doubtful and execution.error_type == "SIGKILL"
            except CallLimitReached:
                execution, doubtful = self._stop(channel, case)
                lost = False
            except OutOfTime:
                message = f"more than {limits.wall_seconds:g} s in all"
                execution, lost = Execution(Ending.TIMEOUT, error_message=message), True
            except wire.WireError as error:
                execution = Execution(Ending.CRASH, error_message=str(error))
                lost = isinstance(error, wire.WireClosed)
            if lost and guest.out_of_memory():
                execution = Execution(Ending.MEMORY_LIMIT, output=execution.output)
            return _Attempt(execution, doubtful)
        finally:
            if doubtful:
                self.disconnect()

    def _stop(self, channel: Channel, case: Case) -> _Attempt:
        """End a case at its call limit."""
        channel.patience = _GRACE_SECONDS
        try:
            channel.send(wire.STOP)
            kind, payload = channel.read()
            if kind != wire.DONE:
                raise wire.WireError("the case went on")
            told = read_execution(payload, case.number, self._program.files)
        except (wire.WireError, OutOfTime):
            return _Attempt(Execution(Ending.CALL_LIMIT), doubtful=True)
        return _Attempt(replace(told, ending=Ending.CALL_LIMIT, value=None), _signalled(told))


def _signalled(execution: Execution) -> bool:
    return execution.ending is Ending.CRASH and execution.error_type in _OUTSIDE_SIGNALS
