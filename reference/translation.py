"""Translations of the grader's sentences: shared ones, and each task's in its own folder."""

from collections.abc import Callable
from functools import cache
from pathlib import Path

import polib

LANGUAGES = ("en", "ru", "uk")
_HERE = Path(__file__).parent


def catalogue_file(language: str, task_slug: str | None = None) -> Path:
    folder = _HERE / "catalogue" / task_slug.replace("-", "_") if task_slug else _HERE / "locale"
    return folder / f"messages.{language}.po"


def translator(language: str, task_slug: str | None = None) -> Callable[[str], str]:
    """A sentence with no translation, such as one of an old report, stays in English."""
    if language not in LANGUAGES:
        return str
    shared, own = _read(catalogue_file(language)), _read(catalogue_file(language, task_slug))
    return lambda english: own.get(english) or shared.get(english) or english


@cache
def _read(path: Path) -> dict[str, str]:
    entries = polib.pofile(str(path)).translated_entries() if path.exists() else []
    return {entry.msgid: entry.msgstr for entry in entries}
