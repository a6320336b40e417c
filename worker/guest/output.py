"""What is kept of a case's prints, with none of the sandbox's own paths."""

import os
import re
import sys
from collections.abc import Iterable
from functools import cache

from .hints import without_aliases

_KEPT_BYTES = 2000
_scratch: list[str] = []


def hide_paths(scratch: Iterable[str]) -> None:
    """Call it before any text is cleaned."""
    _scratch.extend(map(os.path.realpath, scratch))
    _paths()


@cache
def _paths() -> re.Pattern[bytes]:
    places = {*_scratch, *sys.path, sys.prefix, sys.base_prefix, os.path.dirname(__file__)}
    places |= {os.path.dirname(each) for each in _scratch if "optgrade-run-" in each}
    known = sorted((each for each in places if len(each) > 1), key=len, reverse=True)
    choice = b"|".join(re.escape(os.fsencode(each)) for each in known)
    around = rb"(?:[/\\]_(?:student|upload|elsewhere)\b)*"
    return re.compile(rb"(?<![\w.])(?:%b)%b(?![\w.-])([/\\]?)" % (choice, around))


def _cleaned(data: bytes) -> bytes:
    if b"/" not in data and b"\\" not in data:
        return data
    return _paths().sub(lambda found: b"" if found[1] else b".", data)


def without_paths(text: str) -> str:
    return without_aliases(_cleaned(text.encode(errors="replace")).decode(errors="replace"))


class Output:
    """Counts every byte, and keeps the first and the last few."""

    def __init__(self) -> None:
        self.size = 0
        self._shown = 0
        self._head = b""
        self._tail = b""

    def add(self, data: bytes) -> None:
        self.size += len(data)
        data = _cleaned(data)
        self._shown += len(data)
        room = _KEPT_BYTES - len(self._head)
        self._head += data[:room]
        self._tail = (self._tail + data[room:])[-_KEPT_BYTES:]

    def text(self) -> str:
        omitted = self._shown - len(self._head) - len(self._tail)
        gap = f"\n… {omitted} bytes omitted …\n".encode() if omitted else b""
        return without_aliases((self._head + gap + self._tail).decode(errors="replace"))
