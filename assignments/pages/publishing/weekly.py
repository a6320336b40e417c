"""Publishing week by week, with a preview."""

from datetime import date
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods

from assignments.accounts.models import User
from assignments.courses.models import Course
from assignments.pages.access import signed_in
from assignments.pages.courses.frame import reviewed_course
from assignments.pages.publishing.choices import add_places, by_place
from assignments.pages.publishing.forms import CourseTimeField, PolicyForm
from assignments.pages.publishing.frame import posted, show_refusal
from assignments.publishing.actions import require_instructor
from assignments.publishing.weekly import plan_weekly, publish_weekly
from assignments.wording import translated
from reference.catalogue import all_tasks, lecture_tasks

SPARE_WEEKS_OFF = 3


class DaysField(forms.Field):
    """Several date inputs of one name, of which any may be blank."""

    widget = forms.MultipleHiddenInput

    def to_python(self, value: Any) -> list[date]:
        return [forms.DateField().clean(each) for each in value or () if each.strip()]


class WeeklyForm(PolicyForm):
    first_due_at = CourseTimeField(
        label=_("First deadline"), help_text=_("The others fall on the same weekday and time.")
    )
    per_week = forms.IntegerField(label=_("Tasks a week"), min_value=1, initial=3)
    days_open = forms.IntegerField(
        label=_("Days open before the deadline"),
        min_value=1,
        required=False,
        help_text=_("Blank opens every task now."),
    )
    weeks_off = DaysField(label=_("Weeks off"), required=False)
    draft = forms.BooleanField(label=_("Add them as drafts"), required=False)
    move_existing = forms.BooleanField(
        label=_("Also give these deadlines and this policy to tasks already in the course"),
        required=False,
    )
    tasks = forms.MultipleChoiceField(
        label=_("Tasks"),
        choices=lambda: [(task.slug, task.slug) for task in all_tasks()],
        initial=lambda: [task.slug for task in lecture_tasks()],
        error_messages={"required": _("Choose at least one task.")},
    )

    def __init__(self, data: Any, course: Course) -> None:
        super().__init__(data, course)
        placed = course.assignments.first_sittings().exclude(position=None)
        self._placed = list(placed.values_list("task_slug", flat=True))
        titles = {task.slug: translated(task.title, task.slug) for task in all_tasks()}
        self._slugs = list(dict.fromkeys([*filter(titles.get, self._placed), *titles]))
        add_places(self, [(slug, titles[slug]) for slug in self._slugs])

    def options(self) -> dict[str, Any]:
        """A course gets an order of its own only once the instructor has changed one."""
        given = {name: self.cleaned_data[name] for name in self.base_fields}
        tasks = [slug for slug in by_place(self, self._slugs) if slug in given["tasks"]]
        is_own = bool(self._placed) or tasks != [slug for slug in self._slugs if slug in tasks]
        return given | {"tasks": tasks, "keep_order": is_own}

    def task_rows(self) -> list[tuple[str, bool, forms.BoundField]]:
        ticked = self["tasks"].value() or ()
        return [(s, s in ticked, self[f"place-{s}"]) for s in by_place(self, self._slugs)]

    def days_off(self) -> list[str]:
        return [*filter(None, self["weeks_off"].value() or ()), *[""] * SPARE_WEEKS_OFF]


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def weekly(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    course = reviewed_course(user, pk)
    require_instructor(user, course)
    form, outcome = WeeklyForm(posted(request), course), None
    if form.is_valid():
        action = plan_weekly if "preview" in request.POST else publish_weekly
        try:
            outcome = action(user, course, **form.options())
        except ValidationError as error:
            show_refusal(form, error)
    if outcome and outcome.saved:
        text = _("Added: %(added)s. Moved: %(moved)s. Left as they were: %(kept)s.")
        counts = {name: len(getattr(outcome, name)) for name in ("added", "moved", "kept")}
        messages.success(request, text % counts)
        return redirect("course-tasks", pk)
    with timezone.override(course.zone):
        context = {"course": course, "form": form, "plan": outcome}
        return render(request, "publishing/weekly.html", context)
