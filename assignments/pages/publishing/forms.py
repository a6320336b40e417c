"""The forms for dates and policy. The rules are the use cases'."""

from datetime import UTC, datetime
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assignments.courses.models import Course
from assignments.pages.forms import ActionForm
from assignments.pages.publishing.choices import offer
from assignments.publishing.dates import check_year
from assignments.publishing.models import MAX_POINTS, Assignment, Counted
from assignments.publishing.points import why_fixed

MINUTES = "%Y-%m-%dT%H:%M"


class CourseTimeField(forms.DateTimeField):
    """A time on the course's clock. Left as it was shown, it keeps its exact stored value."""

    widget = forms.DateTimeInput(format=MINUTES, attrs={"type": "datetime-local"})
    course: Course

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, datetime):
            return value.astimezone(self.course.zone).strftime(MINUTES)
        return value

    def to_python(self, value: Any) -> datetime | None:
        if self.initial and value == self.prepare_value(self.initial):
            return self.initial
        with timezone.override(self.course.zone):
            moment = super().to_python(value)
        try:
            check_year("", moment)
        except forms.ValidationError as error:
            raise forms.ValidationError(error.messages) from error
        return moment.astimezone(UTC) if moment else None


class PointsField(forms.FloatField):
    def __init__(self, min_value: float = 0, **options: Any) -> None:
        super().__init__(required=False, min_value=min_value, max_value=MAX_POINTS, **options)

    def prepare_value(self, value: Any) -> Any:
        return int(value) if isinstance(value, float) and value.is_integer() else value


class CourseForm(ActionForm):
    """Its times are on the course's clock, and its choices are the course's."""

    def __init__(self, data: Any, course: Course) -> None:
        super().__init__(data)
        offer(self, course)
        for field in self.fields.values():
            if isinstance(field, CourseTimeField):
                field.course = course


class PolicyForm(CourseForm):
    late_penalty_per_day = forms.FloatField(
        label=_("Late penalty, per cent a day"), min_value=0, max_value=100, initial=0
    )
    late_penalty_cap = forms.FloatField(
        label=_("Greatest late penalty, per cent"), min_value=0, max_value=100, initial=100
    )
    attempt_limit = forms.IntegerField(
        label=_("Attempt limit"), min_value=1, required=False, help_text=_("Blank for no limit.")
    )
    counted = forms.ChoiceField(label=_("What counts"), choices=Counted.choices)

    def policy(self) -> list[forms.BoundField]:
        return [self[name] for name in PolicyForm.base_fields]


class DetailsForm(PolicyForm):
    title = forms.CharField(
        label=_("Title"), max_length=200, required=False, help_text=_("Blank for the task's own.")
    )
    points = PointsField(
        label=_("Points"),
        help_text=_("What a score of 100 adds to the course total. With 0 it does not count."),
    )
    published_at = CourseTimeField(
        label=_("Opens"),
        required=False,
        help_text=_("Blank for a draft. Students see nothing of it before this time."),
    )
    due_at = CourseTimeField(
        label=_("Deadline"), required=False, help_text=_("Later work gets the late penalty.")
    )
    closes_at = CourseTimeField(
        label=_("Closes"), required=False, help_text=_("No work is taken after this time.")
    )

    def __init__(self, data: Any, assignment: Assignment) -> None:
        super().__init__(data, assignment.course)
        for name, field in self.fields.items():
            field.initial = getattr(assignment, name, None)
        self.fields["title"].initial = assignment.display_title
        if assignment.is_lab:
            self.fields["title"].required, self.fields["title"].help_text = True, ""
        if fixed := why_fixed(assignment):
            points = self.fields["points"]
            points.disabled, points.help_text, points.initial = True, fixed, assignment.worth

    def clean(self) -> dict[str, Any]:
        if self.cleaned_data.get("points") is None:
            self.cleaned_data.pop("points", None)
        return self.cleaned_data


class StatementForm(forms.Form):
    statements = forms.CharField(
        label=_("Statement"),
        required=False,
        widget=forms.Textarea(attrs={"rows": 24, "class": "source"}),
        help_text=_("Markdown, with TeX between dollar signs. Blank for the task's own."),
    )
