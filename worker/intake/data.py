"""Chooses the uploaded data that a program gets a copy of."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import PurePosixPath
from posixpath import commonprefix, dirname

from reference.text import Text, say
from worker.intake.decoding import code_page
from worker.intake.limits import MAX_DATA_BYTES, MAX_DATA_FILE_BYTES, MAX_DATA_FILES
from worker.intake.paths import is_data
from worker.intake.program import DataFile, Program, Sources
from worker.intake.rejection import Unreadable
from worker.report import LeftOut, Location

# With the data, less than half of the entries that a case may have on disk.
_MAX_FOLDERS = 100
# Every case copies the data, so files that the code does not name get a smaller share.
_MAX_UNNAMED_BYTES = 1_000_000
_MAX_NAMES_SOUGHT = 2000
_MAX_NOTES = 5
_TOUCHES_FILES = re.compile(
    r"\b(?:open|os|pathlib|__file__|glob|shutil|logging|configparser|shelve|sqlite3|fileinput"
    r"|gzip|zipfile|(?:load|save)\w*|genfromtxt|fromfile|tofile|memmap|mmread)\b"
)
DATA_LIMITS = say(
    "Data may be {count} files of up to {size} MB each, and {total} MB in all.",
    count=MAX_DATA_FILES,
    size=MAX_DATA_FILE_BYTES / 1e6,
    total=MAX_DATA_BYTES / 1e6,
)


def with_data(program: Program, sources: Sources) -> Program:
    code = "\n".join(program.files.values())
    if not _TOUCHES_FILES.search(code):
        return program
    data: dict[str, bytes] = {}
    folders = _with_parents(dirname(program.entry))
    notes: list[LeftOut] = []
    size = 0
    for path, named in _by_need(sources.data, code.casefold(), program.entry):
        file, needed = sources.data[path], folders | _with_parents(dirname(path))
        room = MAX_DATA_BYTES if named else _MAX_UNNAMED_BYTES
        fits = file.size <= min(MAX_DATA_FILE_BYTES, room - size) and len(data) < MAX_DATA_FILES
        if fits and len(needed) <= _MAX_FOLDERS:
            try:
                data[path], folders, size = file.read(), needed, size + file.size
            except Unreadable as error:
                # Unpacking it has cost as much as if it were sound.
                size += file.size
                notes += [_note(path, error.finding.text)] * named
        elif named:
            notes.append(_note(path, DATA_LIMITS))
    for folder in sorted({*sources.folders, *map(dirname, program.files)}, key=len):
        if len(needed := folders | _with_parents(folder)) <= _MAX_FOLDERS:
            folders = needed
    pages = {path: page for path, content in data.items() if (page := _page(content))}
    hints = replace(program.hints, folders=sorted(folders), encodings=pages)
    left_out = (*notes[:_MAX_NOTES], *program.left_out)
    return replace(program, data=data, hints=hints, left_out=left_out)


def _by_need(files: Mapping[str, DataFile], code: str, entry: str) -> Iterator[tuple[str, bool]]:
    """Each file with whether the code names it: those first, then the nearest, then the least."""
    near = sorted(files, key=lambda p: (-commonprefix([p, entry]).count("/"), files[p].size, p))
    names = {PurePosixPath(path).name.casefold() for path in near[:_MAX_NAMES_SOUGHT]}
    named = {name for name in names if any(f"{name}{quote}" in code for quote in "'\"")}
    yield from ((path, True) for path in near if PurePosixPath(path).name.casefold() in named)
    others = (path for path in near if PurePosixPath(path).name.casefold() not in named)
    yield from ((path, False) for path in others if is_data(path))


def _with_parents(folder: str) -> set[str]:
    parts = folder.split("/")
    return {"/".join(parts[:length]) for length in range(len(parts) + 1)}


def _page(content: bytes) -> str | None:
    with suppress(UnicodeError):
        content.decode()
        return None
    return None if b"\0" in content else code_page(content)


def _note(path: str, text: Text) -> LeftOut:
    return LeftOut(location=Location(file=path, line=1), last_line=1, text=text)
