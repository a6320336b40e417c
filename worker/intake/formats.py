"""What a file is, by its first bytes."""

import re

from reference.text import say
from worker.intake.rejection import Unreadable

_FOREIGN = {
    "RAR": rb"Rar!\x1a",
    "7z": rb"7z\xbc\xaf",
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh\d1AY",
    "xz": rb"\xfd7zXZ",
    "tar": rb"(?s).{257}ustar[\0 ][0 ][0\0]",
    "PDF": rb"%PDF-",
    "DOC": rb"\xd0\xcf\x11\xe0",
    "RTF": rb"\{\\rtf",
    "HTML": rb"(?i)\s*<(!doctype html|html)",
    "PNG": rb"\x89PNG",
    "JPEG": rb"\xff\xd8\xff",
}


def is_zip(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"PK\x05\x06", b"PK\x07\x08"))


def is_notebook(content: bytes) -> bool:
    """Whether it opens as a JSON object, which no program does."""
    return re.match(rb'(\xef\xbb\xbf)*+\s*+\{\s*+"', content) is not None


def refuse_foreign(content: bytes) -> None:
    for name, mark in _FOREIGN.items():
        if re.match(mark, content[:512]):
            raise foreign(name)


def foreign(name: str) -> Unreadable:
    return Unreadable(
        say("{format} files cannot be graded. Upload a .py, .ipynb or .zip file.", format=name)
    )
