"""Copying a course to a new term, with a preview of its dates."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods

from assignments.accounts.models import User
from assignments.copying.actions import Copied, copy_course
from assignments.copying.planning import Plan, first_deadline, plan_copy, require_copier
from assignments.courses.models import Course
from assignments.pages.access import signed_in
from assignments.pages.courses.frame import reviewed_course
from assignments.pages.forms import ActionForm
from assignments.pages.publishing.frame import posted


class CopyForm(ActionForm):
    title = forms.CharField(label=_("Title of the new course"), max_length=200)
    first_due_on = forms.DateField(
        label=_("New day of the first deadline"),
        required=False,
        widget=forms.DateInput(attrs={"type": "date"}),
    )
    weeks = forms.IntegerField(
        label=_("Or weeks later"),
        required=False,
        help_text=_("52 is next year, on the same days of the week."),
    )
    days = forms.IntegerField(label=_("Or days later"), required=False)
    with_staff = forms.BooleanField(
        label=_("Enrol the other instructors and the assistants too"), required=False
    )


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def copy(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    course = reviewed_course(user, pk)
    require_copier(user, course)
    form, plan = CopyForm(posted(request)), None
    if "preview" in request.POST:
        plan = form.apply(_plan, user, course)
    elif copied := form.apply(copy_course, user, course):
        _tell(request, copied)
        return redirect("course-tasks", copied.course.pk)
    context = {"course": course, "form": form, "plan": plan, "first": first_deadline(course)}
    with timezone.override(course.zone):
        return render(request, "copying/copy.html", context)


def _plan(user: User, course: Course, with_staff: bool, **asked: Any) -> Plan:
    return plan_copy(user, course, **asked)


def _tell(request: HttpRequest, copied: Copied) -> None:
    messages.success(request, _("This is the copy. Check its dates, then add its students."))
    if copied.staff_left_out:
        warning = _("Add these people by hand, since their identity must be confirmed: %(people)s.")
        people = ", ".join(each.email for each in copied.staff_left_out)
        messages.warning(request, warning % {"people": people})
