"""Turns a guest's untrusted account of a case into an `Execution`."""

from collections.abc import Mapping

import numpy as np

from worker.guest.codec import unpack
from worker.guest.messages import MAX_FRAMES, MAX_MESSAGE, MAX_OUTPUT
from worker.guest.values import MAX_DEPTH, MAX_ITEMS, MAX_TEXT, Opaque, Value
from worker.guest.wire import WireError
from worker.running.execution import Ending, Execution, Frame


def read_execution(payload: bytes, number: int, files: Mapping[str, str]) -> Execution:
    """Decode the `DONE` frame of case `number`, or raise `WireError`."""
    match unpack(payload):
        case (int(done), bytes(outcome), str(output)) if done == number:
            return _execution(unpack(outcome), clean_text(output, MAX_OUTPUT), files)
    raise WireError("malformed result")


def clean_text(text: str, limit: int) -> str:
    """Text that any database or terminal encoding can hold."""
    return text[:limit].encode(errors="replace").decode().replace("\0", "\ufffd")


def _execution(outcome: object, output: str, files: Mapping[str, str]) -> Execution:
    match outcome:
        case (str(ending), value, str(kind), str(message), tuple(frames)) if ending in set(Ending):
            return Execution(
                Ending(ending),
                _value(value, 0) if ending == Ending.RETURNED else None,
                clean_text(kind, MAX_TEXT),
                clean_text(message, MAX_MESSAGE),
                _frames(frames[-MAX_FRAMES:], files),
                output,
            )
    raise WireError("malformed outcome")


def _value(value: object, depth: int) -> Value:
    match value:
        case None | bool() | float():
            return value
        case np.ndarray() if value.ndim <= 3:
            return value
        case str():
            return clean_text(value, MAX_TEXT)
        case Opaque(str(type_name)):
            return Opaque(clean_text(type_name, MAX_TEXT))
        case tuple() if depth <= MAX_DEPTH and len(value) <= MAX_ITEMS:
            return tuple(_value(item, depth + 1) for item in value)
    raise WireError("malformed returned value")


def _frames(frames: tuple[object, ...], files: Mapping[str, str]) -> tuple[Frame, ...]:
    """Those that can be places in the program."""
    kept = []
    for frame in frames:
        match frame:
            case (str(file), int(line)) if file in files and 0 < line <= last_line(files[file]):
                kept.append(Frame(file, int(line)))
    return tuple(kept)


def last_line(source: str) -> int:
    return len(source.splitlines()) + 1
