"""Where a program stood, in its own files."""

import re
import sys
import traceback
from collections.abc import Collection, Iterable
from types import FrameType

from .display.unseen import Refused
from .messages import MAX_FRAMES, Frames

_DUMPED_FRAME = re.compile(r'^  File "(.*)", line (\d{1,9}) in ', re.MULTILINE)


def frames_of_error(error: BaseException, files: Collection[str]) -> Frames:
    places = _places(traceback.walk_tb(error.__traceback__))
    if isinstance(error, SyntaxError) and isinstance(error.filename, str):
        places.append((error.filename, error.lineno or 0))
    if isinstance(error, Refused) and error.origin and not _own(places, files):
        places.append(error.origin)
    return _own(places, files)


def frames_here(files: Collection[str]) -> Frames:
    return frames_at(sys._getframe(), files)


def frames_at(frame: FrameType, files: Collection[str]) -> Frames:
    return _own(_places(traceback.walk_stack(frame))[::-1], files)


def frames_of_dump(dump: bytes, files: Collection[str]) -> Frames:
    """From `faulthandler`, which can speak even in the middle of C code."""
    names = {name.encode("ascii", "backslashreplace").decode(): name for name in files}
    found = _DUMPED_FRAME.findall(dump.decode("ascii", "replace"))
    return _own([(names.get(name, ""), int(line)) for name, line in reversed(found)], files)


def _places(stack: Iterable[tuple[FrameType, int]]) -> list[tuple[str, int]]:
    return [(frame.f_code.co_filename, line or 0) for frame, line in stack]


def _own(places: list[tuple[str, int]], files: Collection[str]) -> Frames:
    return tuple((file, line) for file, line in places if file in files and line > 0)[-MAX_FRAMES:]
