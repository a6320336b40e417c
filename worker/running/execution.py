"""The terms in which grading asks for a student's function to be run, wherever it runs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Protocol

from reference.limits import Limits
from worker.guest.messages import Frames
from worker.guest.values import Argument, Numeric, Value

SiteListener = Callable[[Frames], None]


@dataclass(frozen=True)
class Invocation:
    function: str
    arguments: tuple[Argument, ...]
    limits: Limits
    seed: int = 0
    """Seeds `random` and `numpy.random`. It tells nothing about the case."""
    on_site: SiteListener | None = None
    """Is told the program's lines that make the calls from now on, innermost last. Without it
    the program is not asked for them."""


class Ending(StrEnum):
    RETURNED = "returned"
    EXCEPTION = "exception"
    EXIT = "exit"
    MISSING_FUNCTION = "missing-function"
    FORBIDDEN_IMPORT = "forbidden-import"
    TIMEOUT = "timeout"
    MEMORY_LIMIT = "memory-limit"
    CALL_LIMIT = "call-limit"
    OUTPUT_LIMIT = "output-limit"
    CRASH = "crash"
    """Killed by a signal, or broke the wire's protocol."""


@dataclass(frozen=True)
class Frame:
    file: str
    line: int


@dataclass(frozen=True)
class Execution:
    """How one invocation ended. Every text and frame in it was made by untrusted code."""

    ending: Ending
    value: Value = None
    error_type: str = ""
    error_message: str = ""
    """For `FORBIDDEN_IMPORT`, the module's name."""
    frames: tuple[Frame, ...] = ()
    """Where the program stood, in its own files only, innermost last."""
    output: str = ""


class BadOracleCall(Exception):
    """The arguments do not fit the oracle. The student's code sees a `ValueError`."""


class CallLimitReached(Exception):
    """The case must end at once, whatever the student's code catches."""


class Oracle(Protocol):
    def call(self, name: str, arguments: Sequence[Numeric]) -> Numeric:
        """Answer and log one call, or raise `BadOracleCall` or `CallLimitReached`."""


class Runner(Protocol):
    """Runs one program's functions, each invocation from a clean state."""

    def load(self, functions: Sequence[str], limits: Limits) -> Execution:
        """Import the program and look the functions up; `RETURNED` when all are callable."""

    def run(self, invocation: Invocation, oracle: Oracle) -> Execution: ...
