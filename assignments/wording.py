"""The catalogue's and the grader's words in the reader's language."""

from functools import cache

from django.template.defaultfilters import floatformat
from django.utils.translation import get_language

from reference.labs.ready import Words, ready_labs
from reference.text import Text
from reference.translation import translator


def translated(words: Text | str, task_slug: str | None = None) -> str:
    """For a finding, a figure's label, a task's title or a case's kind."""
    translate = translator((get_language() or "en")[:2], task_slug)
    return words.render(translate) if isinstance(words, Text) else translate(words)


def lab_title(stored: str) -> str:
    """The title of a lab, a part or a criterion: translated if it is a ready-made lab's."""
    words = _ready_titles().get(stored)
    return words.say((get_language() or "en")[:2]) if words else stored


def stored_lab_title(given: str) -> str:
    """A ready-made title is stored in English, so that each reader gets a translation."""
    return next((title for title in _ready_titles() if lab_title(title) == given), given)


@cache
def _ready_titles() -> dict[str, Words]:
    parts = [part for lab in ready_labs() for part in lab.parts]
    lines = [line for part in parts for line in part.rubric]
    titles = [
        *(x.title for x in ready_labs()),
        *(x.title for x in parts),
        *(x.title for x in lines),
    ]
    return {title.en: title for title in titles}


def shown_score(value: float) -> str:
    """Points to one decimal. A score short of 100 is never rounded up to it."""
    return floatformat(round(min(value, 99.9) if value < 100 else value, 1), "-1")
