"""A Jupyter notebook, format 3 or 4, as one Python text."""

import re
from contextlib import suppress
from dataclasses import dataclass

from reference.text import say
from worker.intake import notebook_json
from worker.intake.decoding import with_line_feeds
from worker.intake.limits import Budget
from worker.intake.magics import as_python, written_file
from worker.intake.program import Cell
from worker.intake.rejection import Unreadable

# Text cells are kept only for advice, and are outside the limits on code.
_MAX_TEXT_CELLS, _MAX_TEXT_CELL = 10, 10_000
_DEFINITION = re.compile(r"^[ \t]*+def +\w+ *\(", re.MULTILINE)


@dataclass(frozen=True)
class Notebook:
    python: str
    written: str
    cells: tuple[Cell, ...]
    files: dict[str, str]
    """What its `%%writefile` cells make."""
    text_cells: dict[int, str]
    """By number, the text cells that hold a `def`."""


def read_notebook(content: bytes, budget: Budget) -> Notebook:
    document = notebook_json.load(content, budget)
    _check_language(document)
    texts, cells, line = [], [], 1
    text_cells: dict[int, str] = {}
    for number, cell in enumerate(_cells(document), 1):
        if _get(cell, "cell_type") == "code":
            texts.append(text := _source(cell))
            budget.spend_code(text)
            count = _get(cell, "execution_count") or _get(cell, "prompt_number")
            last = line + text.count("\n")
            cells.append(Cell(number, line, last, count if isinstance(count, int) else None))
            line = last + 1
        elif len(text_cells) < _MAX_TEXT_CELLS:
            with suppress(Unreadable):
                if _DEFINITION.search(text := _source(cell)[:_MAX_TEXT_CELL]):
                    text_cells[number] = text
    python = "\n".join(map(as_python, texts))
    return Notebook(python, "\n".join(texts), tuple(cells), _files(texts), text_cells)


def _get(value: object, *keys: str) -> object:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _check_language(document: object) -> None:
    metadata = _get(document, "metadata")
    language = (
        _get(metadata, "kernelspec", "language")
        or _get(metadata, "language_info", "name")
        or _get(metadata, "language")
    )
    if isinstance(language, str) and language and "python" not in language.lower():
        raise Unreadable(
            say(
                "This notebook is written in {language}. Only Python can be graded.",
                language=re.sub(r"[^\w +#.-]", "", language[:30]),
            )
        )


def _cells(document: object) -> list[object]:
    sheets = _get(document, "worksheets")
    found: list[object] = []
    for sheet in sheets if isinstance(sheets, list) else [document]:
        if not isinstance(cells := _get(sheet, "cells"), list):
            raise notebook_json.damaged()
        found += cells
    return found


def _source(cell: object) -> str:
    source = _get(cell, "source") or _get(cell, "input") or ""
    parts = source if isinstance(source, list) else [source]
    lines = [part for part in parts if isinstance(part, str)]
    if len(lines) < len(parts):
        raise notebook_json.damaged()
    # JSON can spell characters that neither Python source nor a database can hold.
    return with_line_feeds(re.sub("[\0\ud800-\udfff]", "\ufffd", "".join(lines)).lstrip("\ufeff"))


def _files(texts: list[str]) -> dict[str, str]:
    files: dict[str, str] = {}
    for name, text, appends in filter(None, map(written_file, texts)):
        before = files.get(name, "") if appends else ""
        files[name] = before + text.removesuffix("\n") + "\n"
    return files
