"""Calls a program's function and tells how that ended. Works on any operating system."""

import random
import sys
from collections.abc import Collection

import numpy as np

from .codec import pack
from .display.skipping import accounted, refuse
from .display.unseen import Refused
from .loader import Importer
from .messages import MAX_MESSAGE, Case, Outcome
from .output import without_paths
from .stubs import OracleClient
from .tracebacks import frames_of_error
from .values import MAX_TEXT, STAND_IN, Opaque, plain, realised
from .wire import MAX_FROM_GUEST

MAX_OUTCOME = MAX_FROM_GUEST - 2**16
# A call costs the case about 15 µs of CPU, and a busy machine stretches the work between calls.
_CPU_PER_CALL = 50e-6
_WALL_PER_CALL = 500e-6
# Short lines use up the time before the bytes. A case that is still printing when its time ends,
# and has printed this share of its limit, is told about the printing.
_FLOOD_SHARE = 0.02
_FLOOD_PAUSE_SECONDS = 0.25


def seed_generators(seed: int) -> None:
    random.seed(seed)
    if "numpy.random" in sys.modules:
        np.random.seed(seed % 2**32)
        # Where `default_rng()` gets its entropy when it is given no seed.
        vars(np.random.bit_generator)["randbits"] = random.Random(seed).getrandbits


@accounted()
def invoke(importer: Importer, case: Case, client: OracleClient) -> Outcome:
    module = importer.import_program()
    for name in case.functions:
        if not callable(getattr(module, name, None)):
            return Outcome("missing-function", error_message=name)
    if case.arguments is None:
        return Outcome("returned")
    arguments = [realised(argument, client.stub) for argument in case.arguments]
    result = getattr(module, case.functions[0])(*arguments)
    answer = value = plain(result)
    while isinstance(answer, tuple) and answer:
        answer = answer[0]
    if answer is STAND_IN:
        refuse(result)
    return Outcome("returned", value)


def failure(error: BaseException, files: Collection[str]) -> Outcome:
    ending, name = "exception", type(error).__name__[:MAX_TEXT]
    if isinstance(error, MemoryError):
        ending, name = "memory-limit", "MemoryError"
    elif isinstance(error, SystemExit):
        ending = "exit"
    elif isinstance(error, Refused):
        name = "TypeError"
    return Outcome(ending, None, name, _describe(error), frames_of_error(error, files))


def overtime(
    case: Case, *, cpu: float, wall: float, calls: float, printed: int, silence: float
) -> Outcome | None:
    """The end of a case that has had its time. `silence` is the seconds since its last print."""
    if cpu > case.cpu_seconds + calls * _CPU_PER_CALL:
        limit = f"more than {case.cpu_seconds:g} s of CPU time"
    elif wall > case.wall_seconds + calls * _WALL_PER_CALL:
        limit = f"more than {case.wall_seconds:g} s in all"
    else:
        return None
    if silence < _FLOOD_PAUSE_SECONDS and printed > _FLOOD_SHARE * case.output_bytes:
        return Outcome("output-limit")
    return Outcome("timeout", error_message=limit)


def pack_outcome(outcome: Outcome) -> bytes:
    packed = pack(outcome)
    if len(packed) > MAX_OUTCOME:
        return pack(outcome._replace(value=Opaque("oversized array")))
    return packed


def _describe(error: BaseException) -> str:
    try:
        text = str(error.msg if isinstance(error, SyntaxError) else error)
        return without_paths(text[: 2 * MAX_MESSAGE])[:MAX_MESSAGE]
    except BaseException:
        return ""
