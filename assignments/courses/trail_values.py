"""An event's values: kept as English text, each with a mark that says how to translate it."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime
from decimal import Decimal
from functools import cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from django.db.models import Choices
from django.utils import translation
from django.utils.formats import date_format, get_format
from django.utils.functional import Promise
from django.utils.translation import gettext, gettext_noop

from assignments.titles import is_catalogue_title, shown_title
from reference.catalogue import all_tasks

NOTHING = "–"
# For values with no mark: the kind by a value's name, and of `old` and `new` by the sentence.
NAMED = {"title": "title", "assignment": "title", "due": "moment", "score": "number"}
EDITED = {
    "Renamed “": "title",
    "Changed the opening of": "moment",
    "Changed the deadline of": "moment",
    "Changed the closing of": "moment",
    "Changed the daily late penalty of": "number",
    "Changed the greatest late penalty of": "number",
    "Changed which attempt counts in": "counted",
}
COUNTED = {"best": gettext_noop("the best attempt"), "last": gettext_noop("the last attempt")}

Mark = list[str]
"""A kind, then what that kind needs: a title's task, or a phrase's English."""


class Title(NamedTuple):
    """A title that an assignment had. For its present one, record the assignment itself."""

    title: str
    task_slug: str


def stored(value: object, zone: ZoneInfo) -> tuple[str, Mark | None]:
    """The text that scripts read, and its mark."""
    with translation.override(None):
        match value:
            case None:
                return NOTHING, None
            case Choices():
                return str(value.value), ["phrase", str(value.label)]
            case Promise():
                return str(value), ["phrase", str(value)]
            case datetime():
                return f"{value.astimezone(zone):%Y-%m-%d %H:%M %Z}", ["moment"]
            case float() | Decimal():
                return f"{value:g}", ["number"]
            case object(task_slug=str(slug), title=str(title), resit_of_id=int()):
                return title, ["resit", slug]
            case object(task_slug=str(slug), title=str(title)):
                # A lab has no task, and may be a ready-made one.
                own = not slug or is_catalogue_title(title, slug)
                return title, ["title", slug] if own else ["text"]
        return str(value), None


def worded(
    action: str, template: str, values: Mapping[str, str], marks: Mapping[str, Mark]
) -> dict[str, str]:
    """The values in the reader's language."""
    if (translation.get_language() or "en").startswith("en"):
        phrases = {name: mark[1] for name, mark in marks.items() if mark[0] == "phrase"}
        return {**values, **phrases}
    return {
        name: _read(text, marks.get(name) or _unmarked(action, template, name, text))
        for name, text in values.items()
    }


def _read(text: str, mark: Mark) -> str:
    match mark:
        case ["phrase", english]:
            return gettext(english)
        case ["title", slug]:
            return shown_title(text, slug)
        case ["resit", slug]:
            return shown_title(text, slug, is_resit=True)
        case ["number"]:
            return text.replace(".", get_format("DECIMAL_SEPARATOR"))
        case ["moment"]:
            clock, _space, zone = text.rpartition(" ")
            with suppress(ValueError):
                return f"{date_format(datetime.fromisoformat(clock), 'j M Y, H:i')} {zone}"
    return text


def _unmarked(action: str, template: str, name: str, text: str) -> Mark:
    """Events from before the marks cannot be rewritten, so the place of a value tells its kind."""
    if not action.startswith(("publishing.", "deadlines.", "regrading.", "similarity.")):
        return ["text"]
    if name in ("old", "new"):
        kinds = (kind for start, kind in EDITED.items() if template.startswith(start))
        kind = next(kinds, "text")
    else:
        kind = NAMED.get(name, "text")
    if kind == "title":
        return [kind, _slugs()[text]] if text in _slugs() else ["text"]
    if kind == "counted":
        return ["phrase", COUNTED[text]] if text in COUNTED else ["text"]
    return [kind]


@cache
def _slugs() -> dict[str, str]:
    return {task.title: task.slug for task in all_tasks()}
