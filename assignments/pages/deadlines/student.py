"""For staff: one student's attempts at one assignment, with the extension and the override."""

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from assignments.accounts.models import User
from assignments.accounts.permissions import require
from assignments.courses.permissions import can_manage
from assignments.deadlines import actions
from assignments.pages.access import signed_in
from assignments.pages.courses.frame import reviewed_course
from assignments.pages.deadlines.forms import ExtensionForm, OverrideForm
from assignments.pages.deadlines.history import record_of
from assignments.publishing.models import Assignment
from assignments.publishing.permissions import visible_of_any_kind
from assignments.scores.reading import standing_of


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def student_standing(request: HttpRequest, user: User, pk: int, student_pk: int) -> HttpResponse:
    assignment = get_object_or_404(visible_of_any_kind(user), pk=pk)
    course = reviewed_course(user, assignment.course_id)
    if assignment.part_of_id:
        return redirect("student-standing", assignment.part_of_id, student_pk)
    student = get_object_or_404(actions.students_of(assignment), pk=student_pk)
    is_instructor = can_manage(user, course)
    require(
        is_instructor or request.method != "POST",
        _("Only an instructor may change extensions and overrides."),
    )
    action = request.POST.get("action", "")
    extension = assignment.extensions.filter(student=student).values().first()
    override = assignment.overrides.filter(student=student).values().first()
    extend = ExtensionForm(
        request.POST if action == "extend" else None, initial={**(extension or {})}
    )
    overrule = OverrideForm(
        request.POST if action == "override" else None, initial={**(override or {})}
    )
    with timezone.override(course.zone):
        form = extend if action == "extend" else overrule
        if done := _apply(action, form, user, assignment, student):
            messages.success(request, done)
            return redirect("student-standing", pk, student_pk)
        standing = standing_of(assignment, student)
        context = record_of(request, user, assignment, student, standing) | {
            "student": student,
            "can_manage": is_instructor and not course.archived,
            "extension": extension,
            "extension_form": extend,
            "override_form": overrule,
        }
        return render(request, "deadlines/student.html", context)


def _apply(action: str, form: forms.Form, user: User, assignment: Assignment, student: User) -> str:
    """Say what was done; nothing if nothing was asked or `form` now holds a refusal."""
    if action == "withdraw-extension":
        actions.withdraw_extension(user, assignment, student)
        return _("The extension is withdrawn.")
    if action == "remove-override":
        actions.remove_override(user, assignment, student)
        return _("The override is removed.")
    if not form.is_valid():
        return ""
    given = {name: value for name, value in form.cleaned_data.items() if value is not None}
    try:
        if action == "extend":
            actions.grant_extension(user, assignment, student, **given)
            return _("The extension is saved.")
        actions.override_score(user, assignment, student, **given)
    except ValidationError as error:
        form.add_error(None, error)
        return ""
    return _("The override is saved.")
