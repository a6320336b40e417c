"""The forms of a discussion. The rules are the use cases'."""

import re
import uuid
from collections.abc import Iterable
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assignments.comments.actions import MAX_TEXT
from assignments.pages.forms import ActionForm

PART = re.compile(r"([0-9]{0,9}):(.*)")
"""A cell's number, if any, and a file's name."""


def text_field(label: Any, required: bool = True) -> forms.CharField:
    return forms.CharField(
        label=label,
        strip=False,
        required=required,
        widget=forms.Textarea({"rows": 4, "maxlength": MAX_TEXT}),
    )


def part_value(file: str, cell: int | None) -> str:
    return f"{cell or ''}:{file}"


class CorrectionForm(ActionForm):
    text = text_field(_("Comment"))


class KeyedForm(ActionForm):
    # New for each showing of the page, so that a double click or a resent form is stored once.
    key = forms.CharField(required=False, initial=uuid.uuid4, widget=forms.HiddenInput)


class ReplyForm(KeyedForm):
    # Staff may close a thread without a word.
    text = text_field(_("Your reply"), required=False)


class RemarkForm(KeyedForm):
    text = text_field(_("Why should the mark change?"))


class CommentForm(KeyedForm):
    text = text_field(_("Comment"))
    part = forms.CharField(label=_("File"), required=False, strip=False, widget=forms.Select)
    line = forms.IntegerField(label=_("Line (optional)"), required=False, min_value=1)

    def __init__(self, parts: Iterable[tuple[str, int | None]], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.choices = [(part_value(*part), _part_name(*part)) for part in parts]
        self.fields["part"].widget.choices = self.choices

    def clean(self) -> dict[str, Any]:
        """The list always has a file chosen, which means nothing without a line."""
        given = self.cleaned_data
        part = PART.fullmatch(given.pop("part", ""))
        if part and given.get("line"):
            given |= {"file": part[2], "cell": int(part[1]) if part[1] else None}
        return given


def _part_name(file: str, cell: int | None) -> str:
    return gettext("%(file)s, cell %(cell)s") % {"file": file, "cell": cell} if cell else file
