"""Finds the Python in an upload of any form."""

import re
from contextlib import suppress
from posixpath import dirname

from reference.text import Text, say
from worker.intake.archives import Archive
from worker.intake.decoding import decode_source, narrowed
from worker.intake.exports import as_script
from worker.intake.formats import is_notebook, is_zip, refuse_foreign
from worker.intake.limits import MAX_ARCHIVE_DEPTH, MAX_SOURCE_CHARACTERS, Budget, check_size
from worker.intake.notebooks import read_notebook
from worker.intake.paths import base_name, clean_path, is_named_as_code, unused_name, with_suffix
from worker.intake.program import Cell, DataFile, Sources
from worker.intake.rejection import TooLarge, Unreadable
from worker.intake.upload import Upload

__all__ = ["Cell", "Sources", "check_limits", "read_files", "unreadable_file"]

_SIGN_OF_CODE = re.compile(rb'(?:^|[\r\n]|\xbf)def +\w+\(|"cell_type"')


def check_limits(upload: Upload) -> None:
    """Raises `Rejection` only for a limit. No file is parsed, so a web request can afford it."""
    with suppress(Unreadable):
        read_files(upload)


def read_files(upload: Upload) -> Sources:
    """The text as the grader reads it, whether or not it is valid Python."""
    check_size(len(upload.content))
    reader = _Reader()
    if is_zip(upload.content):
        reader.add_archive("", upload.content, depth=1)
    else:
        reader.add_file(base_name(upload.name), upload.content)
    sources = reader.sources()
    if not sources.files:
        empty = say("The upload holds no Python code: no .py file and no notebook.")
        raise unreadable_file(sources) or Unreadable(empty)
    return sources


def unreadable_file(sources: Sources) -> Unreadable | None:
    """The refusal that names the first file that could not be read, if there is one."""
    for path, cause in sources.unreadable.items():
        return Unreadable(say("{file} cannot be read. {cause}", file=path, cause=cause))
    return None


class _Reader:
    def __init__(self) -> None:
        self._budget = Budget()
        self._files: dict[str, str] = {}
        self._cells: dict[str, tuple[Cell, ...]] = {}
        self._written: dict[str, str] = {}
        self._unreadable: dict[str, Text] = {}
        self._modules: dict[str, str] = {}
        self._data: dict[str, DataFile] = {}
        self._folders: set[str] = set()
        self._text_cells: dict[str, dict[int, str]] = {}

    def sources(self) -> Sources:
        # A real file is preferred to the `%%writefile` cell that once made it.
        files = dict(sorted((self._modules | self._files).items()))
        beside = self._data, frozenset(self._folders), self._text_cells
        return Sources(files, self._cells, self._written, self._unreadable, *beside)

    def add_archive(self, folder: str, content: bytes, depth: int) -> None:
        if depth > MAX_ARCHIVE_DEPTH:
            raise TooLarge(
                say("Archives are nested more than {depth} deep.", depth=MAX_ARCHIVE_DEPTH)
            )
        archive = Archive(content, self._budget)
        with suppress(TooLarge):
            self._data |= {clean_path(f"{folder}/{n}"): each for n, each in archive.data.items()}
            self._folders |= {clean_path(f"{folder}/{name}") for name in archive.folders}
        for name, member in archive.code():
            path = clean_path(f"{folder}/{name}")
            try:
                if is_zip(member):
                    self.add_archive(with_suffix(path, ""), member, depth + 1)
                elif is_named_as_code(path) or path.lower().endswith(".zip") or _is_code(member):
                    self.add_file(path, member)
            except Unreadable as error:
                self._unreadable[path] = error.finding.text

    def add_file(self, path: str, content: bytes) -> None:
        refuse_foreign(content)
        content = narrowed(content)
        if is_notebook(content):
            self._add_notebook(unused_name(with_suffix(path, ".ipynb"), self._files), content)
            return
        # No character takes more than four bytes. The start tells a long text from a binary.
        text = decode_source(content[: 4 * MAX_SOURCE_CHARACTERS + 4])
        if len(content) > 4 * MAX_SOURCE_CHARACTERS:
            raise TooLarge(self._budget.characters.refusal)
        self._budget.spend_code(text)
        path = unused_name(with_suffix(path, ".py"), self._files)
        self._files[path] = python = as_script(text)
        if (added := python.count("\n") - text.count("\n")) > 0:
            self._budget.lines.spend(added)
        elif python != text:
            self._written[path] = text

    def _add_notebook(self, path: str, content: bytes) -> None:
        notebook = read_notebook(content, self._budget)
        self._files[path], self._written[path] = notebook.python, notebook.written
        self._cells[path], self._text_cells[path] = notebook.cells, notebook.text_cells
        self._budget.code_files.spend(len(notebook.files))
        for name, text in notebook.files.items():
            place = clean_path(f"{dirname(path)}/{name}")
            if name.endswith(".py"):
                self._modules[place] = text
            else:
                self._data.setdefault(place, DataFile(len(text.encode()), text.encode))


def _is_code(content: bytes) -> bool:
    return _SIGN_OF_CODE.search(content[:100_000].replace(b"\0", b"")) is not None
