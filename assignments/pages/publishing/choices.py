"""Fields that choose among a course's assignments, students and groups, or order them."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import Any, TypeVar

from django import forms
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from assignments.alphabet import sort_key
from assignments.courses.models import Course
from assignments.courses.ordering import groups_in
from assignments.dashboard.scope import enrolled

T = TypeVar("T")
# Places are numbered in tens, so that one can be put between two others.
PLACE_STEP = 10


class Ticks(forms.CheckboxSelectMultiple):
    """Without a template for each box, which takes seconds for a large class."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        ticked = set(self.format_value(value))
        box = f'<label><input type="checkbox" name="{escape(name)}" value='
        choices = ((str(pk), str(label)) for pk, label in self.choices)
        boxes = "".join(
            f'{box}"{escape(pk)}"{" checked" * (pk in ticked)}> {escape(label)}</label>'
            for pk, label in choices
        )
        return mark_safe(f'<div class="long">{boxes}</div>')


class IdsField(forms.TypedMultipleChoiceField):
    widget = Ticks

    def __init__(self, label: Any) -> None:
        # The use case says what is missing.
        super().__init__(label=label, coerce=int, required=False)


def offer(form: forms.Form, course: Course) -> None:
    """Fill whichever of the fields `assignments`, `students` and `group` the form has."""
    lists = {"assignments": _assignments, "students": _students, "group": _groups}
    for name, field in form.fields.items():
        if name in lists and isinstance(field, forms.ChoiceField):
            field.choices = lists[name](course)


def add_places(form: forms.Form, titles: Iterable[tuple[object, str]]) -> None:
    for at, (key, title) in enumerate(titles, 1):
        form.fields[f"place-{key}"] = forms.IntegerField(
            label=title,
            required=False,
            initial=PLACE_STEP * at,
            widget=forms.NumberInput({"aria-label": _("Place of “%(title)s”") % {"title": title}}),
        )


def by_place(form: forms.Form, keys: Sequence[T]) -> list[T]:
    """A blank or faulty number leaves one where it was, and equal numbers keep their order."""

    def place(key: T) -> int:
        given = getattr(form, "cleaned_data", {}).get(f"place-{key}")
        return form.fields[f"place-{key}"].initial if given is None else given

    return sorted(keys, key=place)


def _assignments(course: Course) -> list[tuple[Any, str]]:
    return [(each.pk, str(each)) for each in course.assignments.marked().defer("statements")]


def _students(course: Course) -> list[tuple[Any, str]]:
    rows = enrolled(course).values_list("user", "user__full_name", "user__email", "group")
    labels = [(pk, " · ".join(filter(None, names))) for pk, *names in rows]
    key = sort_key()
    return sorted(labels, key=lambda choice: key(choice[1]))


def _groups(course: Course) -> list[tuple[Any, str]]:
    return [("", "—"), *((group, group) for group in groups_in(course))]
