from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from assignments.accounts.models import User
from assignments.courses.models import Course
from assignments.dashboard.search import MAX_SEARCH, groups_of
from assignments.dashboard.submissions import STATES
from assignments.pages.forms import LongSelect


def _search_field() -> forms.CharField:
    widget = forms.SearchInput({"placeholder": _("Name, e-mail or ID")})
    return forms.CharField(label=_("Student"), required=False, max_length=MAX_SEARCH, widget=widget)


def _choose_from(field: Any, everything: object, choices: list[tuple[Any, str]]) -> None:
    field.choices = [("", everything), *choices]


class StudentFilter(forms.Form):
    search = _search_field()
    group = forms.ChoiceField(label=_("Group"), required=False, widget=LongSelect)

    def __init__(self, query: QueryDict, user: User, course: Course) -> None:
        super().__init__(query)
        groups = [(group, group) for group in groups_of(user, course)]
        _choose_from(self.fields["group"], _("All groups"), groups)


class SubmissionFilter(forms.Form):
    assignment = forms.TypedChoiceField(
        label=_("Assignment"), required=False, coerce=int, empty_value=None, widget=LongSelect
    )
    search = _search_field()
    author = forms.IntegerField(label=_("Author"), required=False, widget=forms.HiddenInput)
    finding = forms.CharField(label=_("Finding code"), required=False, max_length=MAX_SEARCH)
    state = forms.ChoiceField(
        label=_("State"), required=False, choices=[("", _("Any state")), *STATES]
    )
    latest = forms.BooleanField(label=_("Each student’s last graded attempt only"), required=False)

    def __init__(self, query: QueryDict, course: Course) -> None:
        super().__init__(query)
        assignments = [
            (each.pk, each.full_title) for each in course.assignments.select_related("part_of")
        ]
        _choose_from(self.fields["assignment"], _("All assignments"), assignments)
