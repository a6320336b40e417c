"""Titles are stored in English where they are ours, so that each reader gets a translation."""

import re
from functools import cache

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from assignments.wording import translated
from reference.catalogue import get_task, in_catalogue
from reference.contests import rules
from reference.labs.ready import Words, ready_labs

MAX_TITLE = 200
_RESIT = re.compile(r"(.*) \(resit(?: (\d+))?\)")


def shown_title(title: str, task_slug: str, *, is_resit: bool = False) -> str:
    if is_resit and (found := _RESIT.fullmatch(title)):
        values = {"title": shown_title(found[1], task_slug), "number": found[2]}
        return (_("%(title)s (resit %(number)s)") if found[2] else _("%(title)s (resit)")) % values
    if not task_slug:
        return lab_title(title)
    return translated(title, task_slug) if is_catalogue_title(title, task_slug) else title


def is_catalogue_title(title: str, task_slug: str) -> bool:
    if task_slug.startswith(rules.PREFIX):
        return title == rules.TITLE
    return in_catalogue(task_slug) and title == get_task(task_slug).title


def task_title(slug: str) -> str:
    """Of a task of the catalogue."""
    return translated(get_task(slug).title, slug)


def numbered_title(first_title: str, number: int) -> str:
    mark = " (resit)" if number == 1 else f" (resit {number})"
    return first_title[: MAX_TITLE - len(mark)] + mark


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
