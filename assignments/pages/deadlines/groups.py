"""The groups' own deadlines in a course."""

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods, require_POST

from assignments.accounts.models import User
from assignments.courses.permissions import can_change
from assignments.deadlines import groups
from assignments.pages.access import signed_in
from assignments.pages.courses.frame import reviewed_course
from assignments.pages.publishing.choices import IdsField
from assignments.pages.publishing.forms import CourseForm, CourseTimeField
from assignments.pages.publishing.frame import posted
from assignments.publishing.actions import require_instructor

ROWS_PER_PAGE = 50


class GroupDeadlineForm(CourseForm):
    group = forms.ChoiceField(label=_("Group"))
    days = forms.IntegerField(
        label=_("Days after the class"),
        required=False,
        help_text=_("Negative for earlier; 0 for the class's own dates."),
    )
    due_at = CourseTimeField(label=_("Or a fixed deadline"), required=False)
    closes_at = CourseTimeField(
        label=_("Closes"),
        required=False,
        help_text=_("Blank for as long after the deadline as the class has."),
    )
    assignments = IdsField(_("Assignments"))


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def group_deadlines(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    course = reviewed_course(user, pk)
    if request.method == "POST":
        require_instructor(user, course)
    form = GroupDeadlineForm(posted(request), course)
    form.fields["assignments"].initial = request.GET.getlist("assignment")
    if form.apply(groups.set_group_deadlines, user, course) is not None:
        messages.success(request, _("The group's dates are saved."))
        return redirect("course-group-deadlines", pk)
    rows = Paginator(groups.group_deadlines(user, course), ROWS_PER_PAGE)
    context = {
        "course": course,
        "form": form,
        "page": rows.get_page(request.GET.get("page")),
        "can_manage": can_change(user, course),
    }
    with timezone.override(course.zone):
        return render(request, "deadlines/groups.html", context)


@require_POST
@signed_in
def remove(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    row = get_object_or_404(groups.reviewed_group_deadlines(user), pk=pk)
    groups.remove_group_deadline(user, row)
    messages.success(request, _("The group is back on the class's dates."))
    return redirect("course-group-deadlines", row.assignment.course_id)
