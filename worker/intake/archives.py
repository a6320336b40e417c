"""Reads a zip in memory, trusting nothing that it says of itself."""

import io
import stat
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from posixpath import dirname

from reference.text import say
from worker.intake.decoding import decode_names
from worker.intake.formats import foreign
from worker.intake.limits import MAX_DEPTH, Allowance, Budget
from worker.intake.paths import clean_path, without_clutter, worth_reading
from worker.intake.program import DataFile
from worker.intake.rejection import Unreadable

_ENCRYPTED, _UTF8_NAMES = 0x1, 0x800
_MAX_PADDING = 4096
_UNICODE_PATH = 0x7075
_DOCUMENTS = {
    "word/document.xml": "DOCX",
    "xl/workbook.xml": "XLSX",
    "ppt/presentation.xml": "PPTX",
    "META-INF/manifest.xml": "OpenDocument",
}


class _Metered(io.BytesIO):
    """Charges for reads, so that a huge directory is refused before `zipfile` parses it."""

    allowance: Allowance | None = None

    def read(self, size: int | None = -1, /) -> bytes:
        data = super().read(size)
        if self.allowance and size is not None and size > 0:
            self.allowance.spend(len(data))
        return data


class Archive:
    """Clutter and links are never unpacked, and data only when it is asked for."""

    def __init__(self, content: bytes, budget: Budget) -> None:
        file = _Metered(content)
        file.allowance = budget.directory
        with _damage_refused():
            self._zip = zipfile.ZipFile(file)
            file.allowance = None
            listed = _listed(self._zip.infolist(), budget)
        files = [(name, entry) for name, entry in listed if not name.endswith("/")]
        wanted = set(worth_reading([name for name, _ in files]))
        self._code = [each for each in files if each[0] in wanted]
        # Entries that overlap claim more packed bytes than the archive has.
        if sum(entry.compress_size for _, entry in self._code) > len(content):
            raise _damaged()
        budget.code_files.spend(len(self._code))
        budget.unpacked.spend(sum(entry.file_size for _, entry in self._code))
        shallow = [(name, entry) for name, entry in listed if name.count("/") <= MAX_DEPTH]
        self.folders = set(filter(None, (dirname(name) for name, _ in shallow)))
        self.data = {
            name: DataFile(entry.file_size, partial(self._read, entry))
            for name, entry in shallow
            if not name.endswith("/") and name not in wanted
            # Otherwise a small file could cost as much to unpack as the whole archive.
            if entry.compress_size <= entry.file_size + _MAX_PADDING
        }

    def code(self) -> Iterator[tuple[str, bytes]]:
        """The files that may be code."""
        return ((clean_path(name), self._read(entry)) for name, entry in self._code)

    def _read(self, entry: zipfile.ZipInfo) -> bytes:
        with _damage_refused():
            return unpack_entry(self._zip, entry)


def _listed(entries: list[zipfile.ZipInfo], budget: Budget) -> list[tuple[str, zipfile.ZipInfo]]:
    budget.entries.spend(len(entries))
    for entry in entries:
        if entry.filename in _DOCUMENTS:
            raise foreign(_DOCUMENTS[entry.filename])
    named = [
        (name, entry)
        for name, entry in zip(entry_names(entries), entries, strict=True)
        if not stat.S_ISLNK(entry.external_attr >> 16)
    ]
    kept = without_clutter([name for name, _ in named])
    return sorted((each for each in named if each[0] in kept), key=lambda each: each[0])


def entry_names(entries: list[zipfile.ZipInfo]) -> list[str]:
    """Names not marked as UTF-8 share one encoding, which is easier to tell from all of them."""
    names = [entry.orig_filename.partition("\0")[0] for entry in entries]
    unmarked = []
    for index, entry in enumerate(entries):
        if not entry.flag_bits & _UTF8_NAMES:
            given = _unicode_path(entry)
            names[index] = given or names[index]
            unmarked += [] if given else [index]
    raw = b"\0".join(names[index].encode("cp437") for index in unmarked)
    for index, name in zip(unmarked, decode_names(raw).split("\0"), strict=False):
        names[index] = name
    return [name.replace("\\", "/") for name in names]


def _unicode_path(entry: zipfile.ZipInfo) -> str | None:
    """WinRAR and Info-ZIP put the true name in an extra field, with the old one's checksum."""
    head = struct.pack("<BI", 1, zlib.crc32(entry.orig_filename.encode("cp437")))
    at = 0
    while at + 4 <= len(entry.extra):
        kind, size = struct.unpack_from("<HH", entry.extra, at)
        field = entry.extra[at + 4 : (at := at + 4 + size)]
        if kind == _UNICODE_PATH and field.startswith(head):
            with suppress(UnicodeError):
                return field[len(head) :].decode().partition("\0")[0]
    return None


def unpack_entry(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    if entry.flag_bits & _ENCRYPTED:
        raise Unreadable(say("The archive is encrypted. Pack it again without a password."))
    # With the other methods `zipfile` puts no bound on what one read expands to.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise Unreadable(
            say("The archive uses an unusual compression method. Pack it again with Deflate.")
        )
    with archive.open(entry) as member:
        # The read stops at the declared size, and the checksum then exposes a false one.
        return member.read(entry.file_size + 1)


@contextmanager
def _damage_refused() -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, OverflowError, RuntimeError):
        raise _damaged() from None


def _damaged() -> Unreadable:
    return Unreadable(say("The archive is damaged. Pack it and upload it again."))
