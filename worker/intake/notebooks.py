"""A Jupyter notebook, format 3 or 4, as one Python text."""

import re
from dataclasses import dataclass

from reference.text import say
from worker.intake import notebook_json
from worker.intake.decoding import with_line_feeds
from worker.intake.limits import Budget
from worker.intake.magics import as_python, written_file
from worker.intake.program import Cell
from worker.intake.rejection import Unreadable


@dataclass(frozen=True)
class Notebook:
    python: str
    written: str
    cells: tuple[Cell, ...]
    modules: dict[str, str]
    """The Python files that its `%%writefile` cells make."""


def read_notebook(content: bytes, budget: Budget) -> Notebook:
    document = notebook_json.load(content, budget)
    _check_language(document)
    texts, cells, line = [], [], 1
    for number, cell in enumerate(_cells(document), 1):
        if _get(cell, "cell_type") == "code":
            texts.append(text := _source(cell))
            budget.spend_code(text)
            count = _get(cell, "execution_count") or _get(cell, "prompt_number")
            last = line + text.count("\n")
            cells.append(Cell(number, line, last, count if isinstance(count, int) else None))
            line = last + 1
    python = "\n".join(map(as_python, texts))
    return Notebook(python, "\n".join(texts), tuple(cells), _modules(texts))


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


def _modules(texts: list[str]) -> dict[str, str]:
    modules: dict[str, str] = {}
    for name, text, appends in filter(None, map(written_file, texts)):
        if name.endswith(".py"):
            before = modules.get(name, "") if appends else ""
            modules[name] = before + text.removesuffix("\n") + "\n"
    return modules
