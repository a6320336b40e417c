"""Which items a marker goes through, and the mark of one."""

from typing import Any
from urllib.parse import urlencode

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from assignments.accounts.models import User
from assignments.deadlines.actions import MAX_COMMENT
from assignments.labs.models import Kind, Lab
from assignments.marking.items import Item
from assignments.marking.listing import ItemState, Slot, slots_of
from assignments.pages.dashboard.forms import StudentFilter
from assignments.pages.forms import ActionForm

ANY_STATE = "any"


class ItemFilter(StudentFilter):
    part = forms.TypedChoiceField(label=_("Part"), required=False, coerce=int, empty_value=None)
    state = forms.ChoiceField(
        label=_("State"), required=False, choices=[*ItemState.choices, (ANY_STATE, _("Any state"))]
    )
    student = forms.IntegerField(label=_("Student"), required=False, widget=forms.HiddenInput)
    field_order = ["part", "group", "state", "search"]

    def __init__(self, query: QueryDict, user: User, lab: Lab) -> None:
        super().__init__(query, user, lab.assignment.course)
        self.user, self.lab = user, lab
        self.parts = list(lab.parts.filter(kind=Kind.HAND))
        field: Any = self.fields["part"]
        field.choices = [("", _("All parts")), *((part.pk, str(part)) for part in self.parts)]
        # So that the list's own state is not taken for a filter to be undone.
        self.initial["state"] = query.get("state")
        self.full_clean()

    def slots(self) -> list[Slot]:
        """In every state. A filter that is refused is left out."""
        given = self.cleaned_data
        return slots_of(
            self.user,
            self.lab,
            part_id=given.get("part"),
            group=given.get("group", ""),
            search=given.get("search", ""),
            student_id=given.get("student"),
        )

    @property
    def wanted_state(self) -> str:
        state = self.cleaned_data.get("state") or ItemState.AWAITING
        return "" if state == ANY_STATE else state

    def query(self, **more: str) -> str:
        """What keeps these filters from one page to the next."""
        kept = {name: value for name, value in (self.cleaned_data | more).items() if value}
        return f"?{urlencode(kept)}" if kept else ""


class TakeBackForm(ActionForm):
    whole_team = forms.BooleanField(label=_("For the whole team"), required=False)
    version = forms.CharField(required=False, widget=forms.HiddenInput)


class MarkForm(TakeBackForm):
    comment = forms.CharField(
        label=_("Comment"),
        required=False,
        help_text=_("The student reads it."),
        widget=forms.Textarea({"rows": 4, "maxlength": MAX_COMMENT}),
    )

    def __init__(self, item: Item, data: QueryDict | None = None) -> None:
        initial = {"version": item.version, "whole_team": not item.marks_differ}
        super().__init__(data, initial=initial | {"comment": item.mark and item.mark.comment})
        self.most = {}
        for at, criterion in enumerate(item.part.criteria):
            self.most[name := f"points-{at}"] = criterion.points
            self.fields[name] = forms.FloatField(
                label=criterion.title,
                min_value=0,
                max_value=_short(criterion.points),
                initial=_short(item.mark.points[at]) if item.mark else None,
            )

    @property
    def criteria(self) -> list[tuple[forms.BoundField, float]]:
        return [(self[name], most) for name, most in self.most.items()]

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        given["points"] = [given.pop(name, None) for name in self.most]
        return given


def _short(points: float) -> float:
    """So that 5 is not shown as 5.0."""
    return int(points) if points == int(points) else points
