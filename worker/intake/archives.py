"""Reads a zip in memory, trusting nothing that it says of itself."""

import io
import stat
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from reference.text import say
from worker.intake.decoding import decode_bytes
from worker.intake.formats import foreign
from worker.intake.limits import Allowance, Budget
from worker.intake.paths import clean_path, without_clutter, worth_reading
from worker.intake.rejection import Unreadable

_ENCRYPTED, _UTF8_NAMES = 0x1, 0x800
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


def members(content: bytes, budget: Budget) -> Iterator[tuple[str, bytes]]:
    """The files that may be code. Data, clutter and links are never unpacked."""
    file = _Metered(content)
    file.allowance = budget.directory
    with _damage_refused(), zipfile.ZipFile(file) as archive:
        file.allowance = None
        chosen = _choose(archive.infolist(), budget)
        # Entries that overlap claim more packed bytes than the archive has.
        if sum(entry.compress_size for _, entry in chosen) > len(content):
            raise zipfile.BadZipFile
        budget.code_files.spend(len(chosen))
        budget.unpacked.spend(sum(entry.file_size for _, entry in chosen))
        for name, entry in chosen:
            yield clean_path(name), unpack_entry(archive, entry)


def _choose(entries: list[zipfile.ZipInfo], budget: Budget) -> list[tuple[str, zipfile.ZipInfo]]:
    budget.entries.spend(len(entries))
    for entry in entries:
        if entry.filename in _DOCUMENTS:
            raise foreign(_DOCUMENTS[entry.filename])
    named = [
        (name, entry)
        for name, entry in zip(entry_names(entries), entries, strict=True)
        if not name.endswith("/") and not stat.S_ISLNK(entry.external_attr >> 16)
    ]
    wanted = set(worth_reading(list(without_clutter([name for name, _ in named]))))
    return sorted((each for each in named if each[0] in wanted), key=lambda each: each[0])


def entry_names(entries: list[zipfile.ZipInfo]) -> list[str]:
    """Names not marked as UTF-8 share one encoding, which is easier to tell from all of them."""
    names = [entry.orig_filename.partition("\0")[0] for entry in entries]
    unmarked = [index for index, entry in enumerate(entries) if not entry.flag_bits & _UTF8_NAMES]
    raw = b"\0".join(names[index].encode("cp437") for index in unmarked)
    for index, name in zip(unmarked, decode_bytes(raw, "cp866").split("\0"), strict=False):
        names[index] = name
    return [name.replace("\\", "/") for name in names]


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
        raise Unreadable(say("The archive is damaged. Pack it and upload it again.")) from None
