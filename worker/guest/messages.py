"""The records that the two ends exchange. Each travels as a tuple."""

from typing import NamedTuple

from .values import Argument, Value

MAX_FRAMES = 20
MAX_MESSAGE = 1000
MAX_OUTPUT = 4200

Frames = tuple[tuple[str, int], ...]


class Source(NamedTuple):
    files: tuple[tuple[str, str], ...]
    entry: str
    forbidden_imports: tuple[str, ...]
    data: tuple[tuple[str, bytes], ...] = ()
    hints: str = "{}"
    """The fields of `Hints`, as JSON."""
    traceless: bool = False
    """The worker has shown that the code can change nothing but its own variables."""


class Case(NamedTuple):
    number: int
    functions: tuple[str, ...]
    arguments: tuple[Argument, ...] | None
    """For the first of `functions`; `None` only looks the functions up."""
    seed: int
    cpu_seconds: float
    wall_seconds: float
    memory_mb: int
    output_bytes: int
    tell_sites: bool = False
    """Whether the worker wants to know which lines make the calls."""


class Outcome(NamedTuple):
    ending: str
    """A value of `worker.execution.Ending`."""
    value: Value = None
    error_type: str = ""
    error_message: str = ""
    frames: Frames = ()


class Done(NamedTuple):
    number: int
    outcome: bytes
    """A packed `Outcome`. The supervisor passes on what the case wrote without parsing it."""
    output: str
