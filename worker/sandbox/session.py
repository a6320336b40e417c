"""Drives a guest over its wire, whatever kind of sandbox holds it."""

import socket
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Protocol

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
from worker.guest import wire
from worker.guest.codec import call_prefix, pack, pack_numeric, unpack_call
from worker.guest.messages import Case, Source
from worker.guest.values import Argument, OracleStub
from worker.sandbox.base import SandboxError
from worker.sandbox.channel import Channel, OutOfTime
from worker.sandbox.results import clean_text, read_execution

_START_SECONDS = 60.0
_FORK_SECONDS = 10.0
# The guest ends a case first, because it can tell the line. These leave it room to.
_GRACE_SECONDS = 2.0
_SECONDS_PER_CALL = 0.002


class Guest(Protocol):
    """A started guest process."""

    socket: socket.socket
    """A connected stream socket that carries the raw wire."""

    def out_of_memory(self) -> bool:
        """Whether the sandbox has killed a process for its memory."""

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
        return self._execute(case, limits, oracle)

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
            link[0].close()

    def _greet(self, channel: Channel) -> None:
        channel.patience = self._start_seconds
        if channel.read() != (wire.HELLO, wire.VERSION):
            raise wire.WireError("the guest speaks another version of the protocol")
        program = self._program
        source = Source(tuple(program.files.items()), program.entry, program.forbidden_imports)
        channel.send(wire.PROGRAM, pack(source))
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

    def _execute(self, case: Case, limits: Limits, oracle: Oracle | None) -> Execution:
        guest, channel = self._begin(case)
        channel.patience = limits.wall_seconds + _GRACE_SECONDS
        in_step = False
        try:
            try:
                payload = _answer_calls(channel, case, limits, oracle)
                execution = read_execution(payload, case.number, self._program.files)
                killed = execution.ending is Ending.CRASH and execution.error_type == "SIGKILL"
                # A sandbox goes on saying that it ran out of memory, so a kill retires it.
                in_step = not killed
            except CallLimitReached:
                execution, in_step = self._stop(channel, case)
                killed = False
            except OutOfTime:
                message = f"more than {limits.wall_seconds:g} s in all"
                execution, killed = Execution(Ending.TIMEOUT, error_message=message), False
            except wire.WireError as error:
                execution = Execution(Ending.CRASH, error_message=str(error))
                killed = isinstance(error, wire.WireClosed)
            if killed and guest.out_of_memory():
                return Execution(Ending.MEMORY_LIMIT, output=execution.output)
            return execution
        finally:
            if not in_step:
                self.disconnect()

    def _stop(self, channel: Channel, case: Case) -> tuple[Execution, bool]:
        """End a case at its call limit; also tells whether the guest obeyed."""
        channel.patience = _GRACE_SECONDS
        try:
            channel.send(wire.STOP)
            kind, payload = channel.read()
            if kind != wire.DONE:
                raise wire.WireError("the case went on")
            told = read_execution(payload, case.number, self._program.files)
        except (wire.WireError, OutOfTime):
            return Execution(Ending.CALL_LIMIT), False
        return replace(told, ending=Ending.CALL_LIMIT, value=None), True


def _answer_calls(channel: Channel, case: Case, limits: Limits, oracle: Oracle | None) -> bytes:
    """Serve the case's oracle calls, and return the payload of the frame that ends it."""
    stubs = [argument for argument in case.arguments or () if isinstance(argument, OracleStub)]
    names = {call_prefix(stub.name): stub.name for stub in stubs}
    calls = refusals = 0
    while True:
        kind, payload = channel.read()
        if kind == wire.DONE:
            return payload
        if kind != wire.CALL or oracle is None:
            raise wire.WireError("unexpected frame")
        prefix, arguments = unpack_call(payload)
        if prefix not in names:
            raise wire.WireError("unknown oracle")
        calls += 1
        if calls <= limits.calls:
            channel.patience += _SECONDS_PER_CALL
        try:
            answer = oracle.call(names[prefix], arguments)
        except BadOracleCall as error:
            refusals += 1
            if refusals > limits.calls:
                raise CallLimitReached from error
            channel.send(wire.REFUSAL, str(error).encode(errors="replace"))
        else:
            channel.send(wire.ANSWER, pack_numeric(answer))
