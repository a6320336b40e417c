"""Splits a folder or a zip of a class's work, such as a Moodle download, into uploads."""

import re
import stat
import zipfile
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from assignments.csv_writer import INDEX_NAME
from worker.intake import Upload
from worker.intake.archives import entry_names, unpack_entry
from worker.intake.folders import code_in
from worker.intake.limits import check_size
from worker.intake.paths import without_clutter, worth_packing

Loader = Callable[[], Upload]
_MOODLE = re.compile(r"(.+_\d+)_assignsubmission_[a-z]+_?(.*)")
_CLUTTER = (".", "__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini")


def uploads_in(place: Path, skipped: Path | None = None) -> dict[str, Loader]:
    """By student. Each is read only when its loader is called, which may raise."""
    if not place.is_dir():
        return _in_archive(place)
    groups: dict[str, list[Path]] = {}
    for path in sorted(place.iterdir()):
        if _is_work(path.name) and path.resolve() != skipped:
            groups.setdefault(_split(path.name)[0], []).append(path)
    match list(groups.values()):
        # Unpacking a download often puts one more folder around it.
        case [[only]] if only.is_dir() and any(_MOODLE.match(x.name) for x in only.iterdir()):
            return uploads_in(only, skipped)
    return {name: partial(_from_disk, paths) for name, paths in groups.items()}


def _is_work(name: str) -> bool:
    return name != INDEX_NAME and not name.startswith(_CLUTTER)


def _split(name: str) -> tuple[str, str]:
    """The student, and the name that the student gave the file."""
    found = _MOODLE.fullmatch(name)
    return (found[1], found[2]) if found else (name, name)


def _wanted(sizes: Mapping[str, int]) -> list[str]:
    """A report must not count against the size limit. A lone file is refused by kind."""
    kept = {name: sizes[name] for name in without_clutter(sizes)}
    return worth_packing(kept) if len(sizes) > 1 else list(sizes)


def _from_disk(paths: list[Path]) -> Upload:
    files: dict[str, Path] = {}
    for path in paths:
        if path.is_dir():
            files |= {name: path / name for name in code_in(path.resolve())}
        else:
            files[_split(path.name)[1] or path.name] = path
    sizes = {name: path.stat().st_size if path.exists() else 0 for name, path in files.items()}
    return Upload.from_files((name, _read(files[name])) for name in _wanted(sizes))


def _read(path: Path) -> bytes:
    # Opening a pipe would hold up the whole class.
    if not stat.S_ISREG(path.stat().st_mode):
        raise OSError(f"{path.name} is not a regular file")
    return Upload.from_path(path).content


def _in_archive(place: Path) -> dict[str, Loader]:
    try:
        with zipfile.ZipFile(place) as archive:
            entries = archive.infolist()
    except zipfile.BadZipFile:
        raise OSError(None, "it is neither a folder nor a zip", str(place)) from None
    named = zip(entry_names(entries), entries, strict=True)
    listed = {name: entry for name, entry in named if not name.startswith(_CLUTTER)}
    tops = {"".join(name.partition("/")[:2]) for name in listed}
    wrapper = tops.pop() if len(tops) == 1 else ""
    if not wrapper.endswith("/") or _MOODLE.match(wrapper):
        wrapper = ""
    groups: dict[str, dict[str, zipfile.ZipInfo]] = {}
    for name, entry in sorted(listed.items()):
        top, _, rest = name.removeprefix(wrapper).partition("/")
        if top and _is_work(top):
            student, own = _split(top)
            members = groups.setdefault(student, {})
            if not name.endswith("/") and not stat.S_ISLNK(entry.external_attr >> 16):
                members[rest or own or top] = entry
    return {name: partial(_from_archive, place, members) for name, members in groups.items()}


def _from_archive(place: Path, members: dict[str, zipfile.ZipInfo]) -> Upload:
    names = _wanted({name: entry.file_size for name, entry in members.items()})
    check_size(sum(members[name].file_size for name in names))
    with zipfile.ZipFile(place) as archive:
        return Upload.from_files((name, unpack_entry(archive, members[name])) for name in names)
