"""The catalogue's and the grader's words in the reader's language."""

from django.template.defaultfilters import floatformat
from django.utils.translation import get_language

from reference.text import Text
from reference.translation import translator


def translated(words: Text | str, task_slug: str | None = None) -> str:
    """For a finding, a figure's label, a task's title or a case's kind."""
    translate = translator((get_language() or "en")[:2], task_slug)
    return words.render(translate) if isinstance(words, Text) else translate(words)


def shown_score(value: float) -> str:
    """Points to one decimal. A score short of 100 is never rounded up to it."""
    return floatformat(round(min(value, 99.9) if value < 100 else value, 1), "-1")
