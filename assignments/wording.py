"""The catalogue's and the grader's words in the reader's language."""

from functools import lru_cache

from django.template.defaultfilters import floatformat
from django.utils.translation import get_language

from reference.text import Text
from reference.translation import translator

# Finding a task's catalogues takes far longer than translating a title with them.
_translator = lru_cache(maxsize=1024)(translator)


def translated(words: Text | str, task_slug: str | None = None) -> str:
    """For a finding, a figure's label, a task's title or a case's kind."""
    translate = _translator((get_language() or "en")[:2], task_slug)
    return words.render(translate) if isinstance(words, Text) else translate(words)


def shown_score(value: float) -> str:
    """Points to one decimal. A score short of 100 is never rounded up to it."""
    return floatformat(round(min(value, 99.9) if value < 100 else value, 1), "-1")
