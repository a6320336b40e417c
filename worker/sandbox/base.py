"""What every sandbox offers."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Protocol

from reference.limits import Limits
from worker.intake.program import Program
from worker.running.execution import Runner

Progress = Callable[[str], None]


class SandboxError(Exception):
    """A fault of ours or of the host. It must never become a student's score."""


class SandboxUnavailable(SandboxError):
    """This host cannot offer the sandbox; the message says how to get one."""


class Sandbox(Protocol):
    name: str

    def prepare(self, progress: Progress) -> None:
        """Do the slow one-time work, such as building an image. Cheap when it is done."""

    def open(self, program: Program, limits: Limits) -> AbstractContextManager[Runner]:
        """A sandbox that no other program has used, destroyed on exit."""

    def sweep(self) -> None:
        """Remove what dead workers left on this host. Call it every few seconds.

        It needs no `prepare`, may run in any thread, and logs a failure instead of raising it.
        """
