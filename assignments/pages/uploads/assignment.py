"""An assignment: its statement, editor, starter file, upload form and the viewer's history."""

from django.core.exceptions import ValidationError
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_http_methods, require_safe

from assignments.accounts.models import User
from assignments.archiving.guard import why_read_only
from assignments.courses.permissions import can_change, can_review
from assignments.deadlines.personal import terms_for
from assignments.pages.access import signed_in
from assignments.pages.deadlines.history import record_of
from assignments.pages.downloads import attachment
from assignments.pages.labs.lab import task_page
from assignments.pages.practice.editor import editor_for
from assignments.pages.uploads.forms import UploadForm
from assignments.publishing.permissions import visible_assignments, visible_of_any_kind
from assignments.publishing.statements import statement_of
from assignments.publishing.versions import task_of
from assignments.scores.reading import standing_of
from assignments.uploads.actions import hand_in, refusal


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def statement(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    assignment = get_object_or_404(visible_of_any_kind(user), pk=pk)
    if assignment.is_lab:
        return redirect(assignment)
    if assignment.part_of_id:
        return task_page(request, user, assignment)
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if form.is_valid():
        try:
            submission = hand_in(user, assignment, **form.cleaned_data)
        except ValidationError as error:
            form.add_error(None, error)
        else:
            return redirect("submission", submission.pk)
    is_staff = can_review(user, assignment.course)
    standing = standing_of(assignment, user)
    terms = terms_for(assignment, user)
    context = record_of(request, user, assignment, user, standing) | {
        "statement": statement_of(assignment),
        "editor": editor_for(user, assignment),
        "form": form,
        "penalty_now": terms.penalty(terms.late_days(timezone.now())),
        "refusal": why_read_only(assignment.course)
        or ("" if is_staff else refusal(assignment, standing)),
        "can_review": is_staff,
        "can_manage": is_staff and can_change(user, assignment.course),
    }
    with timezone.override(assignment.course.zone):
        return render(request, "uploads/assignment.html", context)


@require_safe
@signed_in
def starter(request: HttpRequest, user: User, pk: int) -> FileResponse:
    assignment = get_object_or_404(visible_assignments(user), pk=pk)
    task = task_of(assignment, assignment.current_version)
    return attachment(f"{task.slug.replace('-', '_')}.py", task.starter().encode())
