"""Tells the worker which of the program's lines make its calls."""

import struct
from collections.abc import Container, Iterable
from sys import _getframe
from types import FrameType

from .messages import Frames
from .wire import SITE, frame, write_all

MAX_SITE_FRAMES = 4
MAX_SITES = 1000
PLACE = struct.Struct("<II")
"""A file's place among the program's files, and a line."""


def site_here(files: Container[str]) -> Frames:
    """The innermost frames in `files`, innermost last."""
    site: Frames = ()
    at: FrameType | None = _getframe(1)
    while at is not None:
        if (file := at.f_code.co_filename) in files:
            site = ((file, at.f_lineno or 0), *site)
            if len(site) == MAX_SITE_FRAMES:
                break
        at = at.f_back
    return site


class SiteTeller:
    def __init__(self, files: Iterable[str]) -> None:
        self._files = {name: index for index, name in enumerate(files)}
        self._notes: dict[Frames, bytes] = {}
        self._last: Frames = ()

    def write(self, descriptor: int, call: bytes) -> int:
        """As `os.write`. A change of site goes in the call's own write, so it wakes nobody."""
        site = site_here(self._files)
        note = b"" if site == self._last else self._notes.get(site) or self._note(site)
        write_all(descriptor, note + call)
        self._last = site
        return len(call)

    def _note(self, site: Frames) -> bytes:
        note = frame(SITE, b"".join(PLACE.pack(self._files[file], line) for file, line in site))
        if len(self._notes) < MAX_SITES:
            self._notes[site] = note
        return note
