"""The forms of teams. The rules are the use cases'."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from assignments.pages.forms import ActionForm
from assignments.teams.models import MAX_NAME, MAX_TEAM_SIZE


class TeamRulesForm(ActionForm):
    team_size = forms.IntegerField(
        label=_("Greatest team size"),
        min_value=1,
        max_value=MAX_TEAM_SIZE,
        initial=1,
        required=False,
        help_text=_("With 1, everybody works alone."),
    )
    students_form_teams = forms.BooleanField(
        label=_("Students form their own teams"), required=False
    )

    def clean_team_size(self) -> int:
        return self.cleaned_data["team_size"] or 1


class ListForm(ActionForm):
    text = forms.CharField(
        label=_("A team’s addresses on each line"),
        widget=forms.Textarea(
            {"rows": 4, "class": "source", "placeholder": "a@example.com, b@example.com"}
        ),
        help_text=_("Other words on a line name the team. Lines with one name make one team."),
    )


class RandomForm(ActionForm):
    size = forms.IntegerField(label=_("Students in a team"), min_value=2, required=False)


class LikeForm(ActionForm):
    source = forms.TypedChoiceField(label=_("Lab"), coerce=int)

    def __init__(self, data: Any, labs: list[tuple[int, str]]) -> None:
        super().__init__(data)
        self.labs = labs
        field = self.fields["source"]
        assert isinstance(field, forms.ChoiceField)
        field.choices = labs


class NameForm(ActionForm):
    name = forms.CharField(label=_("Team’s name"), max_length=MAX_NAME, required=False)


class IdField(forms.IntegerField):
    def __init__(self) -> None:
        super().__init__(min_value=1, max_value=2**63 - 1)


class MemberForm(ActionForm):
    student = IdField()


class NewTeamForm(NameForm):
    members = forms.Field(
        widget=forms.MultipleHiddenInput, error_messages={"required": _("Tick the team’s members.")}
    )

    def clean_members(self) -> list[int]:
        return [IdField().clean(each) for each in self.cleaned_data["members"]]
