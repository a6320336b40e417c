"""Keeps a started container ready, and removes used ones, while nobody is waiting."""

import logging
import socket
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from reference.limits import Limits
from worker.intake.program import Program
from worker.running.execution import Runner
from worker.sandbox.base import Progress, SandboxError
from worker.sandbox.docker.container import Container
from worker.sandbox.docker.sandbox import DockerSandbox
from worker.sandbox.session import open_session

logger = logging.getLogger(__name__)

MAX_UNREMOVED = 4
# Starting or removing a container takes more CPU than a usual grading. So both wait for the one
# in hand, unless it is a long one, and then for its report to be stored and fetched.
GRADING_SECONDS = 1.0
REPORTING_SECONDS = 0.15
CHECK_SECONDS = 5.0
CLOSE_SECONDS = 12.0


class SpareContainers:
    """A `Sandbox` for a process that grades one submission after another. It must be closed."""

    name = DockerSandbox.name

    def __init__(self, sandbox: DockerSandbox) -> None:
        self._sandbox = sandbox
        self._changed = threading.Condition()
        self._limits = Limits()
        """The next spare is sized like the latest grading."""
        self._spare: tuple[Container, int] | None = None
        self._starting = False
        self._used: deque[Container] = deque()
        self._start_at = self._remove_at = 0.0
        self._closed = False
        self._threads = [
            threading.Thread(target=chore, daemon=True) for chore in (self._refill, self._remove)
        ]
        for thread in self._threads:
            thread.start()

    def prepare(self, progress: Progress) -> None:
        self._sandbox.prepare(progress)

    def sweep(self) -> None:
        self._sandbox.sweep()

    @contextmanager
    def open(self, program: Program, limits: Limits) -> Iterator[Runner]:
        spare, was_ready = self._take(limits)
        unused, finished = [spare] if spare else [], False

        def give_back(container: Container) -> None:
            # One that is given up early may still be running a case, so it cannot wait.
            (self._discard if finished else _destroy)(container)

        def start() -> _Lent:
            container = unused.pop() if unused else self._sandbox.start_guest(limits)
            return _Lent(container, give_back)

        with ExitStack() as stack:
            # With no spare ready, work is queueing: a pause would only leave the CPU idle.
            self._pause(GRADING_SECONDS if was_ready else 0)
            stack.callback(self._pause, REPORTING_SECONDS if was_ready else 0)
            try:
                runner = stack.enter_context(open_session(start, program, limits))
            except SandboxError as error:
                if spare is None:
                    raise
                logger.info("A spare container was lost: %s", error)
                runner = stack.enter_context(open_session(start, program, limits))
            yield runner
            finished = True

    def close(self) -> None:
        """Remove the spare and the used containers. Those of a hung engine are left to a sweep."""
        with self._changed:
            self._closed = True
            self._changed.notify_all()
        deadline = time.monotonic() + CLOSE_SECONDS
        for thread in self._threads:
            thread.join(max(deadline - time.monotonic(), 0))

    def _take(self, limits: Limits) -> tuple[Container | None, bool]:
        """The spare if it fits, and whether it was there at once."""
        with self._changed:
            self._limits, was_ready = limits, self._spare is not None
            self._changed.wait_for(lambda: not self._starting)
            spare, self._spare = self._spare, None
            self._start_at = time.monotonic() + GRADING_SECONDS
        if spare is None:
            return None, False
        container, memory_mb = spare
        if memory_mb == limits.memory_mb and not container.has_ended():
            return container, was_ready
        self._discard(container)
        return None, was_ready

    def _pause(self, seconds: float) -> None:
        with self._changed:
            self._start_at = self._remove_at = time.monotonic() + seconds
            self._changed.notify_all()

    def _discard(self, container: Container) -> None:
        with self._changed:
            if len(self._used) < MAX_UNREMOVED and not self._closed:
                self._used.append(container)
                self._changed.notify_all()
                return
        _destroy(container)

    def _refill(self) -> None:
        while self._await_vacancy():
            limits, spare = self._limits, None
            try:
                spare = self._sandbox.start_guest(limits), limits.memory_mb
            except Exception as error:
                logger.info("No spare container could be started: %s", error)
            with self._changed:
                self._spare, self._starting = spare, False
                self._start_at = time.monotonic() + CHECK_SECONDS
                self._changed.notify_all()

    def _await_vacancy(self) -> bool:
        """Remove a spare that has died or is needed no more. False once closed."""
        with self._changed:
            while not self._closed:
                if (pause := self._start_at - time.monotonic()) > 0:
                    self._changed.wait(pause)
                elif self._spare and not self._spare[0].has_ended():
                    self._changed.wait(CHECK_SECONDS)
                else:
                    break
            old, self._spare = self._spare, None
            self._starting = wanted = not self._closed
        if old:
            _destroy(old[0])
        return wanted

    def _remove(self) -> None:
        while container := self._await_used():
            _destroy(container)

    def _await_used(self) -> Container | None:
        with self._changed:
            while not self._closed:
                pause = self._remove_at - time.monotonic()
                if self._used and pause <= 0:
                    break
                self._changed.wait(pause if self._used else None)
            return self._used.popleft() if self._used else None


class _Lent:
    """A container as a session's `Guest`, whose removal is left to its lender."""

    def __init__(self, container: Container, give_back: Callable[[Container], None]) -> None:
        self.socket: socket.socket = container.socket
        self.out_of_memory = container.out_of_memory
        self.diagnostics = container.diagnostics
        self._container, self._give_back = container, give_back

    def close(self) -> None:
        self._give_back(self._container)


def _destroy(container: Container) -> None:
    try:
        container.close()
    except Exception as error:
        logger.warning("A sandbox is left for the sweep: %s", error)
