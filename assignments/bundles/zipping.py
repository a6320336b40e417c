"""A zip as a stream of bytes.

`zipfile` keeps an object for every entry until the end, which for a large course is hundreds of
megabytes. Here the directory waits in a temporary file. The records are those of PKWARE's APPNOTE.
"""

import struct
import zlib
from collections.abc import Iterable, Iterator
from datetime import datetime
from tempfile import SpooledTemporaryFile
from typing import IO, NamedTuple

BLOCK_BYTES = 2**16
IN_MEMORY_BYTES = 2**20
# From these on, a number is given in the zip64 records, and its own field is all ones.
MOST_ENTRIES, FURTHEST_OFFSET = 0xFFFF, 0xFFFFFFFF
_VERSION, _VERSION_64, _UNIX = 20, 45, 3 << 8
_UTF8_NAMES, _DEFLATED, _PLAIN_FILE = 1 << 11, 8, 0o100644 << 16


class Entry(NamedTuple):
    path: str
    moment: datetime
    """A zip has no time zones, so it gets the time on this one's clock."""
    blocks: Iterable[bytes]
    """Less than 4 GB in all."""


def spool() -> IO[bytes]:
    return SpooledTemporaryFile(IN_MEMORY_BYTES)


def blocks_of(file: IO[bytes]) -> Iterator[bytes]:
    file.seek(0)
    return iter(lambda: file.read(BLOCK_BYTES), b"")


def zipped(entries: Iterable[Entry]) -> Iterator[bytes]:
    offset = count = 0
    with spool() as directory:
        for entry in entries:
            with spool() as packed:
                name = entry.path.encode()
                facts = _pack(entry, packed) + struct.pack("<H", len(name))
                header = struct.pack("<4sH", b"PK\3\4", _VERSION) + facts + b"\0\0" + name
                directory.write(_listing(facts, name, offset))
                offset, count = offset + len(header) + packed.tell(), count + 1
                yield header
                yield from blocks_of(packed)
        size = directory.tell()
        yield from blocks_of(directory)
    yield _end(count, size, offset)


def _pack(entry: Entry, packed: IO[bytes]) -> bytes:
    """Compress it, and return the fields that its header and its listing share."""
    deflater, checksum, size = zlib.compressobj(wbits=-zlib.MAX_WBITS), 0, 0
    for block in entry.blocks:
        checksum, size = zlib.crc32(block, checksum), size + len(block)
        packed.write(deflater.compress(block))
    packed.write(deflater.flush())
    at = entry.moment
    time = at.hour << 11 | at.minute << 5 | at.second // 2
    day = (at.year - 1980) << 9 | at.month << 5 | at.day
    return struct.pack("<4H3L", _UTF8_NAMES, _DEFLATED, time, day, checksum, packed.tell(), size)


def _listing(facts: bytes, name: bytes, offset: int) -> bytes:
    version, extra = _VERSION, b""
    if offset >= FURTHEST_OFFSET:
        version, extra, offset = _VERSION_64, struct.pack("<2HQ", 1, 8, offset), 0xFFFFFFFF
    start = struct.pack("<4s2H", b"PK\1\2", _UNIX | version, version)
    place = struct.pack("<4H2L", len(extra), 0, 0, 0, _PLAIN_FILE, offset)
    return start + facts + place + name + extra


def _end(count: int, size: int, offset: int) -> bytes:
    wide = b""
    if count >= MOST_ENTRIES or offset + size >= FURTHEST_OFFSET:
        versions = (_UNIX | _VERSION_64, _VERSION_64)
        wide = struct.pack("<4sQ2H2L4Q", b"PK\6\6", 44, *versions, 0, 0, count, count, size, offset)
        wide += struct.pack("<4sLQL", b"PK\6\7", 0, offset + size, 1)
        count, size, offset = 0xFFFF, 0xFFFFFFFF, 0xFFFFFFFF
    return wide + struct.pack("<4s4H2LH", b"PK\5\6", 0, 0, count, count, size, offset, 0)
