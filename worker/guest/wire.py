"""Frames: a marker, a kind, a length and a payload. Both ends of the wire use this module."""

import os
import struct
from collections.abc import Callable

MAX_FROM_GUEST = 4 * 2**20
MAX_FROM_WORKER = 64 * 2**20
VERSION = b"1"

# Plain integers: the call path cannot afford an enum's look-ups.
HELLO, READY, STARTED, CALL, DONE = range(1, 6)  # from the guest
PROGRAM, CASE, ANSWER, REFUSAL, STOP = range(6, 11)  # from the worker
SITE = 11  # from the guest

_HEADER = struct.Struct("<HBI")
_HEADER_SIZE, _pack_header, _unpack_header = _HEADER.size, _HEADER.pack, _HEADER.unpack_from
_MARKER = 0xA7F3
_CHUNK = 2**16
SMALL_READ = 448
"""Holds a usual call or answer. A larger buffer costs Python more than the read does."""


class WireError(Exception):
    """The bytes do not follow the protocol."""


class WireClosed(WireError):
    """The other end has gone."""


def frame(kind: int, payload: bytes = b"") -> bytes:
    return _pack_header(_MARKER, kind, len(payload)) + payload


class FrameReader:
    """Cuts a stream into frames, with one read for a frame that arrives whole."""

    def __init__(self, receive: Callable[[int], bytes], limit: int) -> None:
        self._receive = receive
        self._limit = limit
        self.pending = b""

    def read(self, taken: bytes = b"") -> tuple[int, bytes]:
        """`taken` is what the caller has read from the stream itself, with nothing pending."""
        data = taken or self.pending or self._receive(_CHUNK)
        if len(data) < _HEADER_SIZE:
            data = self._extend(data, _HEADER_SIZE)
        marker, kind, length = _unpack_header(data)
        if marker != _MARKER or length > self._limit:
            raise WireError("bad frame header")
        end = _HEADER_SIZE + length
        if len(data) < end:
            data = self._extend(data, end)
        self.pending = data[end:]
        return kind, data[_HEADER_SIZE:end]

    def _extend(self, data: bytes, size: int) -> bytes:
        gathered = bytearray(data)
        while len(gathered) < size:
            chunk = self._receive(_CHUNK)
            if not chunk:
                raise WireClosed("the wire closed")
            gathered += chunk
        return bytes(gathered)


def write_all(descriptor: int, data: bytes) -> None:
    sent = os.write(descriptor, data)
    while sent < len(data):
        sent += os.write(descriptor, memoryview(data)[sent:])
