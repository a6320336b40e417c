"""A case's own copy of the uploaded data, under the paths that worked on the student's computer.

Paths are only ever turned into others inside the scratch folder. The walls are not here.
"""

import builtins
import errno
import io
import operator
import os
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from itertools import takewhile
from typing import Any

import numpy as np

from ..hints import Hints

_ABOVE = ("_student", "_upload")
"""Folders around the upload, so that `../results` is writable too."""
_ELSEWHERE = "_elsewhere"
# The scratch folder is also the home folder and, in Docker, /tmp.
_OURS = (_ABOVE[0], _ELSEWHERE, "Desktop", "Documents", "Downloads")
_PERSONAL = re.compile(r"/(content|kaggle|gdrive|home|Users|mnt|media|Volumes|workspaces?)(/|$)")
_CLASHES = (errno.EEXIST, errno.ENOTDIR, errno.EISDIR, errno.ENAMETOOLONG, errno.EINVAL)
_READERS = ("stat", "lstat", "listdir", "scandir", "remove", "unlink", "rmdir")


def nearest(wanted: str, paths: Iterable[str], entry: str) -> str | None:
    """Of the paths with that file name, the one that ends most alike, then the entry's nearest."""

    def parts(path: str) -> list[str]:
        return re.split(r"[/\\]", unicodedata.normalize("NFC", path).casefold())

    def shared(one: list[str], other: list[str]) -> int:
        return sum(takewhile(bool, map(operator.eq, one, other)))

    ending, home = parts(wanted)[::-1], parts(entry)
    ranked = [(shared(parts(p)[::-1], ending), shared(parts(p), home), -len(p), p) for p in paths]
    best = max(ranked, default=None)
    return best[-1] if best and best[0] else None


class WorkingFolder:
    def __init__(self, entry: str, data: Mapping[str, bytes], hints: Hints) -> None:
        self._entry, self._data, self._hints = entry, data, hints
        self._stat, self._mkdir = os.stat, os.mkdir
        self._scratch = self.root = ""

    def enter(self) -> None:
        """Fills the current folder, which is empty, and moves to the entry's place in it."""
        self._scratch = self.root = os.getcwd()
        if not self._hints.folders:
            return
        self.root = os.path.join(self._scratch, *_ABOVE)
        for path in (*self._hints.folders, *self._data):
            slashed = path.replace(os.sep, "/")
            if os.path.splitdrive(path)[0] or slashed[:1] == "/" or ".." in slashed.split("/"):
                raise ValueError(f"{path} is outside the upload")
            try:
                self._lay_out(path)
            except OSError as error:
                if error.errno not in _CLASHES:
                    raise
        home = self._full(os.path.dirname(self._entry))
        os.chdir(home if os.path.isdir(home) else self.root)
        self._translate_paths()

    def _full(self, path: str) -> str:
        return os.path.normpath(os.path.join(self.root, path))

    def _lay_out(self, path: str) -> None:
        if path not in self._data:
            self._make(self._full(path))
            return
        self._make(os.path.dirname(self._full(path)))
        with open(self._full(path), "wb") as file:
            file.write(self._data[path])

    def _exists(self, path: str) -> bool:
        try:
            self._stat(path)
        except (OSError, ValueError):
            return False
        return True

    def _make(self, folder: str) -> None:
        if folder.startswith(self._scratch + os.sep) and not self._exists(folder):
            self._make(os.path.dirname(folder))
            self._mkdir(folder)

    def _find(self, given: Any, writing: bool) -> Any:
        """A missing folder is made for writing, and a missing file is sought in the upload."""
        text = os.fspath(given) if isinstance(given, os.PathLike) else given
        if not isinstance(text, str) or not text or self._exists(text):
            return given
        path = os.path.abspath(text.replace("\\", "/"))
        inside = path.removeprefix(self._scratch + os.sep)
        if inside == path or inside.partition(os.sep)[0] not in _OURS:
            if not self._is_from_home(path):
                return given
            path = os.path.join(self._scratch, _ELSEWHERE) + path
        if writing:
            self._make(os.path.dirname(path))
        elif not self._exists(path):
            found = nearest(path, (*self._data, *self._hints.folders), self._entry)
            return self._full(found) if found else given
        return path

    def _is_from_home(self, path: str) -> bool:
        """Whether the path belongs to the student's own computer, and to nothing on this one."""
        folder, shallow = os.path.dirname(path), path.count("/") <= 2
        if os.path.dirname(path) == self._scratch:
            return False
        if path.startswith("/tmp/"):
            return shallow or self._exists(os.path.join(self._scratch, _ELSEWHERE) + folder)
        return bool(_PERSONAL.match(path)) and (shallow or not self._exists(folder))

    def _translate_paths(self) -> None:
        for name in _READERS:
            vars(os)[name] = self._translated(getattr(os, name), lambda *_, **__: False)
        vars(os)["open"] = self._translated(os.open, lambda flags=0, *_, **__: flags & os.O_CREAT)
        vars(os).update(mkdir=self._make_folder, chdir=self._changer(os.chdir))
        vars(builtins)["open"] = vars(io)["open"] = self._opener(io.open)
        # NumPy's text readers and writers hold on to the `open` that they were imported with.
        sources = vars(np.lib)["_datasource"]
        sources.open = self._opener(sources.open)

    def _translated(self, function: Callable[..., Any], writes: Callable[..., Any]) -> Any:
        @wraps(function)
        def translated(*arguments: Any, **options: Any) -> Any:
            if arguments and options.get("dir_fd") is None:
                first = self._find(arguments[0], writes(*arguments[1:], **options))
                arguments = (first, *arguments[1:])
            return function(*arguments, **options)

        return translated

    def _opener(self, function: Callable[..., Any]) -> Callable[..., Any]:
        encodings = {self._full(path): name for path, name in self._hints.encodings.items()}

        def opener(file: Any, mode: str = "r", *rest: Any, **options: Any) -> Any:
            file = self._find(file, not {*"wax"}.isdisjoint(mode))
            if encodings and mode in ("r", "rt") and not isinstance(file, int):
                # Windows reads a file in its own code page, unless it is told another.
                encoding = encodings.get(os.path.abspath(file))
                told = rest[1] if len(rest) > 1 else options.get("encoding")
                if encoding and told in (None, "locale"):
                    rest = (*rest[:1], encoding, *rest[2:]) if len(rest) > 1 else rest
                    options |= {} if len(rest) > 1 else {"encoding": encoding}
            return function(file, mode, *rest, **options)

        return opener

    def _make_folder(self, path: Any, mode: int = 0o777, *, dir_fd: int | None = None) -> None:
        """The folder may be in the upload only because an earlier run made it."""
        if dir_fd is None:
            path = self._find(path, True)
            if os.path.abspath(path) in map(self._full, self._hints.folders):
                return self._make(os.path.abspath(path))
        return self._mkdir(path, mode, dir_fd=dir_fd)

    def _changer(self, chdir: Callable[[Any], None]) -> Callable[[Any], None]:
        def change(path: Any) -> None:
            if not isinstance(path := self._find(path, True), int):
                self._make(os.path.abspath(path))
            chdir(path)

        return change
