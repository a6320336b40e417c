"""Telling that two uploads are the same work."""

import hashlib
from collections.abc import Iterable, Iterator

from worker.intake import Rejection, Sources, Upload, read_files
from worker.intake.limits import MAX_DATA_BYTES, MAX_DATA_FILE_BYTES
from worker.intake.paths import is_data


def fingerprint_of(upload: Upload) -> int:
    """Equal for the same code and data, whatever their names, encoding, line ends or packing.

    It is compared only among one person's attempts, so the 63 bits of a signed column are plenty.
    """
    try:
        sources = read_files(upload)
        code = [text.rstrip().encode(errors="replace") for text in sources.files.values()]
        return _digest([*code, *_data(sources)])
    except Rejection:
        return _digest([upload.content])


def _data(sources: Sources) -> Iterator[bytes]:
    """No more is unpacked than a program could be given."""
    room = MAX_DATA_BYTES
    for path, file in sorted(sources.data.items(), key=lambda each: each[1].size):
        if is_data(path) and file.size <= min(room, MAX_DATA_FILE_BYTES):
            room -= file.size
            yield file.read().replace(b"\r\n", b"\n")


def _digest(parts: Iterable[bytes]) -> int:
    digests = sorted(hashlib.sha256(part).digest() for part in parts)
    return int.from_bytes(hashlib.sha256(b"".join(digests)).digest()[:8], "big") >> 1
