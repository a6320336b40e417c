"""Splits a folder or a zip of a class's work, such as a Moodle download, into uploads."""

import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from worker.intake import MAX_UPLOAD_BYTES, Upload

Loader = Callable[[], Upload]
_MOODLE = re.compile(r"(.+_\d+)_assignsubmission_[a-z]+_?(.*)")
_CLUTTER = (".", "__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini")


def uploads_in(place: Path, skipped: Path | None = None) -> dict[str, Loader]:
    """By student. Each is read only when its loader is called, which may raise `OSError`."""
    if not place.is_dir():
        return _in_archive(place)
    groups: dict[str, list[Path]] = {}
    for path in sorted(place.iterdir()):
        if not path.name.startswith(_CLUTTER) and path.resolve() != skipped:
            groups.setdefault(_split(path.name)[0], []).append(path)
    return {name: partial(_from_disk, paths) for name, paths in groups.items()}


def _split(name: str) -> tuple[str, str]:
    """The student, and the name that the student gave the file."""
    found = _MOODLE.fullmatch(name)
    return (found[1], found[2]) if found else (name, name)


def _from_disk(paths: list[Path]) -> Upload:
    uploads = map(Upload.from_path, paths)
    return Upload.from_files((_split(each.name)[1] or each.name, each.content) for each in uploads)


def _in_archive(place: Path) -> dict[str, Loader]:
    try:
        with zipfile.ZipFile(place) as archive:
            names = [n for n in archive.namelist() if n[-1:] != "/" and not n.startswith(_CLUTTER)]
    except zipfile.BadZipFile:
        raise OSError(None, "it is neither a folder nor a zip", str(place)) from None
    tops = {name.partition("/")[0] for name in names}
    wrapped = len(tops) == 1 and "/" in names[0] and not _MOODLE.match(names[0].partition("/")[0])
    groups: dict[str, dict[str, str]] = {}
    for name in sorted(names):
        top, *rest = name.split("/")[int(wrapped) :]
        if not top.startswith(_CLUTTER):
            student, own = _split(top)
            groups.setdefault(student, {})[name] = "/".join(rest) or own
    return {name: partial(_from_archive, place, members) for name, members in groups.items()}


def _from_archive(place: Path, members: dict[str, str]) -> Upload:
    def files() -> Iterator[tuple[str, bytes]]:
        with zipfile.ZipFile(place) as archive:
            for member, name in members.items():
                with archive.open(member) as file:
                    yield name, file.read(MAX_UPLOAD_BYTES + 1)

    try:
        return Upload.from_files(files())
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
        raise OSError(f"the archive is damaged or encrypted: {error}") from None
