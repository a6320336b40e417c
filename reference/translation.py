"""Translations of the grader's sentences: shared ones, and each task's in its own folder."""

from collections import ChainMap
from collections.abc import Callable
from functools import cache, lru_cache
from pathlib import Path

import polib

LANGUAGES = ("en", "ru", "uk")
_HERE = Path(__file__).parent


def catalogue_file(language: str, task_slug: str | None = None) -> Path:
    folder = _HERE / "catalogue" / task_slug.replace("-", "_") if task_slug else _HERE / "locale"
    return folder / f"messages.{language}.po"


@lru_cache(maxsize=1024)
def translator(language: str, task_slug: str | None = None) -> Callable[[str], str]:
    """A sentence with no translation, such as one of an old report, stays in English."""
    if language not in LANGUAGES:
        return str
    shared, own = _read(catalogue_file(language)), _read(catalogue_file(language, task_slug))
    if task_slug and task_slug.startswith("contest-"):
        own = _of_all_tasks(language)
    return lambda english: own.get(english) or shared.get(english) or english


@cache
def _of_all_tasks(language: str) -> dict[str, str]:
    """For a contest, whose sentences hold the titles of its baselines."""
    files = sorted(_HERE.glob(f"catalogue/*/messages.{language}.po"))
    return dict(ChainMap(_read(catalogue_file(language)), *map(_read, files)))


@cache
def _read(path: Path) -> dict[str, str]:
    entries = polib.pofile(str(path)).translated_entries() if path.exists() else []
    return {entry.msgid: entry.msgstr for entry in entries}
