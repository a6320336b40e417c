"""Watches a running case from outside it, and ends it at a limit."""

import contextlib
import os
import select
import signal
import time
from collections.abc import Collection, Sequence
from typing import NamedTuple

from .case import HALT, Pipes
from .codec import pack
from .invocation import MAX_OUTCOME, overtime
from .leftovers import scratch_overflows
from .messages import Case, Done, Outcome
from .output import Output
from .stubs import CallMeter
from .tracebacks import frames_of_dump

_TICK_SECONDS = 0.02
_HALT_SECONDS = 0.5
_GATHER_SECONDS = 0.0005
_FIRST_NAP_SECONDS = 20e-6
_CHUNK = 2**16
# A tick that comes later found the whole sandbox paused, and that time is not the case's.
_LONGEST_TICK_SECONDS = 0.1


class Fork(NamedTuple):
    """A case's process, as its supervisor holds it."""

    pid: int
    pipes: Pipes
    orders: int
    meter: CallMeter
    memory_mb: int

    def kill(self) -> int:
        """With its process group. Returns its exit code."""
        os.kill(self.pid, signal.SIGKILL)
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.pid, signal.SIGKILL)
        return os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])

    def close(self) -> None:
        for pipe in (*self.pipes, self.orders):
            os.close(pipe)


class Watch:
    def __init__(self, fork: Fork, case: Case, scratch: Sequence[str]) -> None:
        self._fork = fork
        self._pid = fork.pid
        self._pipes = pipes = fork.pipes
        self._case = case
        self._scratch = scratch
        self._open = list(pipes)
        self._output = Output()
        self._written = {pipes.outcome: bytearray(), pipes.dump: bytearray()}
        self._ticked_at = self._printed_at = time.monotonic()
        self._elapsed = 0.0
        self._earlier_cpu = _cpu_seconds(fork.pid)
        self._rested = False
        self.rests = False
        """The case has returned, and its process is clean and waits for another."""

    def finish(self, files: Collection[str]) -> Done:
        """Wait until the case ends or passes a limit, and kill its process unless that rests."""
        breach = None
        while breach is None and self._runs_for(_TICK_SECONDS):
            breach = self._breach()
        if breach is not None:
            os.kill(self._pid, HALT)
            self._runs_for(_HALT_SECONDS)
        elif self._rested:
            self._drain()
            self.rests = self._output.size <= self._case.output_bytes
        status = 0 if self.rests else self._fork.kill()
        self._drain()

        if self._output.size > self._case.output_bytes:
            breach = Outcome("output-limit")
        outcome = bytes(self._written[self._pipes.outcome])
        if breach is not None or status != 0 or not outcome:
            frames = frames_of_dump(bytes(self._written[self._pipes.dump]), files)
            outcome = pack((breach or _death(status))._replace(frames=frames))
        return Done(self._case.number, outcome, self._output.text())

    def _runs_for(self, seconds: float) -> bool:
        deadline, nap = time.monotonic() + seconds, _FIRST_NAP_SECONDS
        while os.waitid(os.P_PID, self._pid, os.WEXITED | os.WNOHANG | os.WNOWAIT) is None:
            remaining = deadline - time.monotonic()
            if remaining <= 0:
                return True
            if not self._open:
                # The pipes close a moment before the exit shows, unless the case closed them.
                time.sleep(min(nap := 2 * nap, remaining))
                continue
            printed = self._output.size
            self._collect(remaining)
            if self._rested:
                break
            if self._output.size > printed:
                # Lets prints gather, so that each does not wake this process.
                time.sleep(_GATHER_SECONDS)
        return False

    def _drain(self) -> None:
        while self._collect(0):
            pass

    def _collect(self, timeout: float) -> bool:
        ready = select.select(self._open, [], [], timeout)[0]
        for pipe in ready:
            data = os.read(pipe, _CHUNK)
            if data and pipe == self._pipes.output:
                self._output.add(data)
                self._printed_at = time.monotonic()
                if self._output.size > self._case.output_bytes:
                    # Left unread, the pipe holds the case at its print until it is halted.
                    self._open.remove(pipe)
            elif data and pipe == self._pipes.rest:
                self._rested = True
            elif data and len(self._written[pipe]) + len(data) <= MAX_OUTCOME:
                self._written[pipe] += data
            else:
                self._open.remove(pipe)
        return bool(ready)

    def _breach(self) -> Outcome | None:
        case, calls, now = self._case, self._fork.meter.calls(), time.monotonic()
        self._elapsed += min(now - self._ticked_at, _LONGEST_TICK_SECONDS)
        self._ticked_at = now
        if self._output.size > case.output_bytes:
            return Outcome("output-limit")
        if scratch_overflows(self._scratch):
            return Outcome("output-limit", error_message="too much was written to files")
        return overtime(
            case,
            cpu=_cpu_seconds(self._pid) - self._earlier_cpu,
            wall=self._elapsed - self._fork.meter.waited(),
            calls=calls,
            printed=self._output.size,
            silence=now - self._printed_at,
        )


def _cpu_seconds(pid: int) -> float:
    """Reads the clock that `clock_getcpuclockid` names, which needs no access to /proc."""
    try:
        return time.clock_gettime((~pid << 3) | 2)
    except OSError:
        return 0.0


def _death(status: int) -> Outcome:
    if status >= 0:
        return Outcome("exit", error_message=str(status))
    names = {member.value: member.name for member in signal.Signals}
    name = names.get(-status, f"signal {-status}")
    return Outcome("crash", error_type=name, error_message=f"killed by {name}")
