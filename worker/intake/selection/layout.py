"""Which of a submission's files an import means."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from pathlib import PurePosixPath
from posixpath import commonprefix, dirname, join, normpath, splitext
from typing import NamedTuple

from worker.guest.hints import own_module, path_in
from worker.intake.libraries import ABSENT, PROVIDED, SHOWING
from worker.intake.limits import MAX_DEPTH

# Python has these loaded or built in, so a neighbour of the same name never replaces one.
_BUILT_IN = ("os", "sys", "io", "abc", "time", "math", "itertools", "codecs", "stat", "site")
_MAX_ITEMS = 10
_PATH_EDIT = re.compile(r"""path\.(?:append|insert|extend)\(.*|sys\.path *\+?=.*|chdir\(.*""")


class Target(NamedTuple):
    module: str
    """The name under which the guest imports it."""
    files: tuple[str, ...]
    """Its packages' files and its own, outermost first."""
    place: str
    """The file, or the folder with a final slash."""


class Layout:
    """Forgives what an upload loses: the folder that Python ran in, and the folders above."""

    def __init__(self, files: Mapping[str, str]) -> None:
        self._files = files
        self._folders = {f"{each}/" for path in files for each in _parents(path)}
        self._named: dict[str, list[str]] = defaultdict(list)
        for place in sorted([*files, *self._folders]):
            self._named[_name(place)].append(place)
        self._edits: dict[str, str] = {}
        self._known = cache(self._find)

    def find(self, importer: str, written: str, items: Sequence[str] = ()) -> Target | None:
        """`written` is the module as in the statement, and `items` are the names taken from it."""
        return self._known(importer, written, tuple(items[:_MAX_ITEMS]))

    def _find(self, importer: str, written: str, items: Sequence[str]) -> Target | None:
        if (path := path_in(written)) is not None:
            return self.by_path(importer, path)
        parts = [part for part in written.split(".") if part][:MAX_DEPTH]
        if level := len(written) - len(written.lstrip(".")):
            folder = "".join(_parents(importer)[level - 1 : level]) + "/"
            if found := self._below(folder, parts):
                return found
        elif parts[0] in SHOWING - {"ipynb"} and len(parts) > 1 and parts[0] not in self._named:
            return None
        library = not level and parts[0] in (PROVIDED | ABSENT) - {"ipynb"}
        for place in self._ranked(importer, self._named.get(parts[0], ())):
            found = self._below(place, parts[1:])
            if found and (not library or self._shadows(importer, found, parts, items)):
                return found
        return None if library else self._without_its_package(importer, parts, items)

    def by_path(self, importer: str, path: str) -> Target | None:
        wanted = normpath(join(dirname(importer), path.replace("\\", "/")))
        paths = [wanted + suffix for suffix in ("", ".py", ".ipynb")]
        names = [PurePosixPath(each).name for each in paths]
        alike = (p for name in names for p in self._named.get(_name(name), ()) if p.endswith(name))
        places = [p for p in paths if p in self._files] + self._ranked(importer, list(alike))
        return next((self._below(each, []) for each in places if each != importer), None)

    def inside(self, target: Target, name: str) -> Target | None:
        return self._below(target.place, [name])

    def _below(self, place: str, parts: Sequence[str]) -> Target | None:
        module, files = ".".join([own_module(place), *parts]), [self._file(place)]
        for part in parts:
            stem = f"{place}{part}".lstrip("/")
            package = [f"{stem}/"] * (f"{stem}/__init__.py" in self._files)
            options = (*package, f"{stem}.py", f"{stem}.ipynb", f"{stem}/")
            found = [each for each in options if each in self._files or each in self._folders]
            if not place.endswith("/") or not found:
                return None
            files.append(self._file(place := found[0]))
        return Target(module, tuple(each for each in files if each in self._files), place)

    def _file(self, place: str) -> str:
        return f"{place}__init__.py".lstrip("/") if place.endswith("/") else place

    def _ranked(self, importer: str, places: Sequence[str]) -> list[str]:
        if importer not in self._edits:
            self._edits[importer] = " ".join(_PATH_EDIT.findall(self._files[importer]))[:2000]

        def distance(place: str) -> tuple[object, ...]:
            folder = dirname(place.rstrip("/"))
            name = re.escape(folder.rpartition("/")[2])
            added = folder and re.search(rf"""[/\\'"]{name}[/\\'"]""", self._edits[importer])
            bare = self._file(place) not in self._files
            shared = commonprefix([f"{folder}/", importer]).count("/")
            kind = place.endswith(".ipynb"), not place.endswith("/")
            return bare, folder != dirname(importer), not added, -shared, len(folder), *kind

        return sorted((each for each in places if each != importer), key=distance)

    def _shadows(
        self, importer: str, found: Target, parts: Sequence[str], items: Sequence[str]
    ) -> bool:
        """Whether the student's file is meant, and not the library of the same name."""
        if len(parts) > 1 or any(self._has(found, item) for item in items):
            return True
        own = self._file(found.place)
        beside = dirname(found.place.rstrip("/")) == dirname(importer) and own.endswith(".py")
        return set(items) <= {"*"} and beside and own in self._files and parts[0] not in _BUILT_IN

    def _has(self, target: Target, name: str) -> bool:
        text = self._files.get(self._file(target.place), "")
        word = re.escape(name)
        binds = rf"^(?:(?:def|class) +{word}\b|{word} *[:=,]|from +\.[\w.]* +import\b.*\b{word}\b)"
        return bool(self.inside(target, name) or re.search(binds, text, re.MULTILINE))

    def _without_its_package(
        self, importer: str, parts: Sequence[str], items: Sequence[str]
    ) -> Target | None:
        """In `lab.tools`, `lab` may be the very folder whose contents were uploaded."""
        for found in self._with_lost_parts(importer, parts):
            if not found.place.endswith("/") or any(self._has(found, item) for item in items):
                return found
        return None

    def _with_lost_parts(self, importer: str, parts: Sequence[str]) -> Iterator[Target]:
        for lost in range(1, len(parts) + 1):
            for folder in _parents(importer):
                found = self._below(f"{folder}/", parts[lost:])
                if found and found.place != importer:
                    yield found


def _parents(path: str) -> list[str]:
    """Nearest first, down to the top folder's empty name."""
    parts = path.split("/")
    return ["/".join(parts[:length]) for length in reversed(range(len(parts)))]


def _name(place: str) -> str:
    name = place.rstrip("/").rpartition("/")[2]
    return name if place.endswith("/") else splitext(name)[0]
