"""The students' pages: a lab with its upload form, and each of its tasks with the editor."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_http_methods, require_safe

from assignments.accounts.models import User
from assignments.archiving.guard import why_read_only
from assignments.courses.permissions import can_change, can_review
from assignments.deadlines.personal import terms_for
from assignments.labs.dealing import variant_of
from assignments.labs.handouts import STARTER_NAME, lab_starter
from assignments.labs.models import Lab, Part
from assignments.labs.parts import parts_of
from assignments.labs.permissions import visible_labs
from assignments.pages.access import signed_in
from assignments.pages.deadlines.history import record_of
from assignments.pages.downloads import attachment
from assignments.pages.labs.upload_form import LabUploadForm
from assignments.pages.practice.editor import editor_for
from assignments.pages.teams.own import team_card
from assignments.pages.uploads.forms import UploadForm
from assignments.publishing.models import Assignment
from assignments.publishing.statements import statement_of
from assignments.scores.reading import standing_of
from assignments.uploads.actions import refusal, way_to
from assignments.uploads.carrying import Earlier
from assignments.uploads.labs import hand_in_lab


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def lab_page(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    lab = get_object_or_404(visible_labs(user), assignment__pk=pk)
    parts, variant = parts_of(lab), lab.variant(variant_of(lab, user))
    form = LabUploadForm(request, parts, variant, Earlier(lab, user))
    if form.is_valid():
        try:
            return redirect(hand_in_lab(user, lab, **form.sent()))
        except ValidationError as error:
            form.add_error(None, ValidationError(error.messages))
    marks = {mark.part_id: mark for mark in user.hand_marks.filter(part__lab=lab)}
    context: dict[str, object] = {
        "statement": statement_of(lab.assignment),
        "variant": variant,
        "parts": [(part, marks.get(part.pk)) for part in parts],
        "form": form,
        **team_card(user, lab),
    }
    return _render(request, user, lab, "labs/lab.html", context)


def task_page(request: HttpRequest, user: User, task: Assignment) -> HttpResponse:
    """Its editor's Submit goes to the lab, as an upload of this task's code alone."""
    part = get_object_or_404(Part.objects.select_related("lab__assignment__course"), task=task)
    lab = part.lab
    if request.method == "POST":
        messages.error(request, way_to(lab.assignment))
        return redirect(lab.assignment)
    context = {
        "part": part,
        "statement": statement_of(task),
        "variant": lab.variant(variant_of(lab, user)),
        "editor": editor_for(user, task),
        "form": UploadForm(),
    }
    return _render(request, user, lab, "labs/task.html", context)


@require_safe
@signed_in
def starter(request: HttpRequest, user: User, pk: int) -> FileResponse:
    lab = get_object_or_404(visible_labs(user), assignment__pk=pk)
    return attachment(STARTER_NAME, lab_starter(lab).encode())


def _render(
    request: HttpRequest, user: User, lab: Lab, template: str, context: dict[str, object]
) -> HttpResponse:
    assignment = lab.assignment
    is_staff, standing = can_review(user, assignment.course), standing_of(assignment, user)
    terms = terms_for(assignment, user)
    context |= record_of(request, user, assignment, user, standing) | {
        "penalty_now": terms.penalty(terms.late_days(timezone.now())),
        "refusal": why_read_only(assignment.course)
        or ("" if is_staff else refusal(assignment, standing)),
        "can_review": is_staff,
        "can_manage": is_staff and can_change(user, assignment.course),
    }
    with timezone.override(assignment.course.zone):
        return render(request, template, context)
