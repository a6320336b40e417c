"""Inserting a week off into a scheduled course, with a preview."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods

from assignments.accounts.models import User
from assignments.deadlines.shifting import Moved
from assignments.deadlines.week_off import insert_week_off, plan_week_off
from assignments.pages.access import signed_in
from assignments.pages.courses.frame import reviewed_course
from assignments.pages.forms import ActionForm
from assignments.pages.publishing.frame import posted
from assignments.publishing.actions import require_instructor


class WeekOffForm(ActionForm):
    starts_on = forms.DateField(
        label=_("First day off"), widget=forms.DateInput(attrs={"type": "date"})
    )
    weeks = forms.IntegerField(
        label=_("Weeks"), initial=1, help_text=_("A negative number takes such a break back.")
    )


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def week_off(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    course = reviewed_course(user, pk)
    require_instructor(user, course)
    form, preview = WeekOffForm(posted(request)), "preview" in request.POST
    moved = form.apply(plan_week_off if preview else insert_week_off, user, course) or []
    if moved and not preview:
        messages.success(request, _("The dates are moved."))
        return redirect("course-tasks", pk)
    with timezone.override(course.zone):
        context = {"course": course, "form": form, "plan": moved and _summary(moved)}
        return render(request, "deadlines/week_off.html", context)


def _summary(moved: list[Moved]) -> dict[str, object]:
    marked = [each for each in moved if not each.assignment.part_of_id]
    return {
        "dates": [each for each in marked if not (each.group or each.student_id)],
        "groups": len({(each.assignment.pk, each.group) for each in marked if each.group}),
        "extensions": sum(each.student_id is not None for each in marked),
    }
