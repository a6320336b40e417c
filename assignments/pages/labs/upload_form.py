"""A lab's upload form: the code, as for a task, and a field for each number and file."""

from itertools import groupby
from typing import Any, NamedTuple

from django import forms
from django.http import HttpRequest
from django.utils.translation import gettext as _

from assignments.labs.answers import blanks_of
from assignments.labs.handouts import asked_in
from assignments.labs.models import Attachment, Part
from assignments.pages.uploads.forms import UploadForm
from assignments.uploads.carrying import Earlier
from assignments.uploads.limits import MAX_ATTACHED_BYTES
from assignments.wording import translated
from reference.labs.numbers import MAX_LENGTH, read_number
from reference.labs.questions import Blank
from reference.labs.variants import Variant
from reference.refusal import Refusal

# So many fit a phone: a step's multiplier, and its point in the plane.
BLANKS_IN_A_ROW = 3


class Numbers(NamedTuple):
    part: Part
    asked: list[str]
    rows: list[list[tuple[Blank, forms.BoundField]]]


def _readable(text: str) -> None:
    try:
        read_number(text)
    except Refusal as refusal:
        raise forms.ValidationError(translated(refusal.text)) from refusal


class LabUploadForm(UploadForm):
    def __init__(
        self, request: HttpRequest, parts: list[Part], variant: Variant | None, earlier: Earlier
    ) -> None:
        self.earlier = earlier
        self.task_parts = [part for part in parts if part.task]
        self._blanks = {part: blanks for part in parts if (blanks := blanks_of(part, variant))}
        self._files = [part for part in parts if part.takes_file]
        kept = {
            _name(part, blank): earlier.typed.get(part.pk, {}).get(blank.name, "")
            for part, blanks in self._blanks.items()
            for blank in blanks
        }
        if request.method == "POST":
            # A task's editor sends no numbers, and after a refusal they are shown again.
            data = request.POST.copy()
            data.update({name: text for name, text in kept.items() if name not in data})
            super().__init__(data, request.FILES)
        else:
            super().__init__(initial=kept)
        self._add_fields()

    def _add_fields(self) -> None:
        self.fields["tasks"] = forms.TypedMultipleChoiceField(
            label=_("This code is for"),
            choices=[(part.pk, str(part)) for part in self.task_parts],
            initial=[part.pk for part in self.task_parts],
            coerce=int,
            required=False,
            widget=forms.CheckboxSelectMultiple,
        )
        typing = {"autocomplete": "off", "autocapitalize": "off", "spellcheck": "false"}
        for part, blanks in self._blanks.items():
            for blank in blanks:
                self.fields[_name(part, blank)] = forms.CharField(
                    label=blank.label,
                    required=False,
                    max_length=MAX_LENGTH,
                    validators=[_readable],
                    show_hidden_initial=True,
                    widget=forms.TextInput(typing),
                )
        limit = _("One file, such as a PDF. All attached files together may have %(size)s MB.")
        for part in self._files:
            self.fields[f"attachment-{part.pk}"] = forms.FileField(
                label=f"{part.position}. {part}",
                required=False,
                allow_empty_file=True,
                help_text=limit % {"size": MAX_ATTACHED_BYTES // 10**6},
            )

    def numbers(self) -> list[Numbers]:
        sections = []
        for part, blanks in self._blanks.items():
            rows: list[list[tuple[Blank, forms.BoundField]]] = []
            for _label, group in groupby(blanks, lambda blank: blank.group):
                fields = [(blank, self[_name(part, blank)]) for blank in group]
                if rows and len(rows[-1]) + len(fields) <= BLANKS_IN_A_ROW:
                    rows[-1] += fields
                else:
                    rows.append(fields)
            sections.append(Numbers(part, asked_in(part), rows))
        return sections

    def attachments(self) -> list[tuple[forms.BoundField, Attachment | None]]:
        kept = self.earlier.attachments
        return [(self[f"attachment-{part.pk}"], kept.get(part.pk)) for part in self._files]

    def sent(self) -> dict[str, Any]:
        """The keywords of `hand_in_lab`. Only retyped numbers go, since the page may be old."""
        data = self.cleaned_data
        files = {part.pk: data[f"attachment-{part.pk}"] for part in self._files}
        return {name: data[name] for name in ("file", "path", "source", "key", "tasks")} | {
            "answers": {
                part.pk: {
                    b.name: data[n] for b in blanks if (n := _name(part, b)) in self.changed_data
                }
                for part, blanks in self._blanks.items()
            },
            "attachments": {pk: file for pk, file in files.items() if file},
        }


def _name(part: Part, blank: Blank) -> str:
    return f"answer-{part.pk}-{blank.name}"
