"""Titles are stored in English where they are ours, so that each reader gets a translation."""

import re

from django.utils.translation import gettext as _

from assignments.wording import translated
from reference.catalogue import get_task

MAX_TITLE = 200
_RESIT = re.compile(r"(.*) \(resit(?: (\d+))?\)")


def shown_title(title: str, task_slug: str, *, is_resit: bool = False) -> str:
    if is_resit and (found := _RESIT.fullmatch(title)):
        values = {"title": shown_title(found[1], task_slug), "number": found[2]}
        return (_("%(title)s (resit %(number)s)") if found[2] else _("%(title)s (resit)")) % values
    is_ours = task_slug and title == get_task(task_slug).title
    return translated(title, task_slug) if is_ours else title


def numbered_title(first_title: str, number: int) -> str:
    mark = " (resit)" if number == 1 else f" (resit {number})"
    return first_title[: MAX_TITLE - len(mark)] + mark
