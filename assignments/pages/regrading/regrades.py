from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import ngettext
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from assignments.accounts.models import User
from assignments.courses.permissions import can_change
from assignments.pages.access import signed_in
from assignments.pages.courses.frame import reviewed_course
from assignments.pages.pagination import page_of
from assignments.pages.regrading.responses import show, telling_refusals
from assignments.publishing.permissions import visible_of_any_kind
from assignments.regrading.actions import (
    regrade_assignment,
    regrade_failed,
    submissions_to,
    undo_regrade,
)
from assignments.regrading.failures import failed_in
from assignments.regrading.progress import count_outdated, results_of, visible_regrades


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def of_assignment(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    assignment = get_object_or_404(visible_of_any_kind(user), pk=pk)
    course = reviewed_course(user, assignment.course_id)
    if request.method == "POST":
        start = regrade_failed if "only_failed" in request.POST else regrade_assignment
        with telling_refusals(request):
            return redirect("regrade", start(user, assignment).pk)
        return redirect("assignment-regrade", pk)
    submissions = submissions_to(assignment)
    context = {
        "assignment": assignment,
        "can_manage": can_change(user, course),
        "total": submissions.count(),
        "failed": failed_in([assignment]).count(),
        "outdated": count_outdated(submissions, assignment),
        "page": page_of(request, visible_regrades(user).filter(assignment=assignment)),
    }
    return show(request, "assignment", course, context)


@require_safe
@signed_in
def detail(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    regrade = get_object_or_404(visible_regrades(user), pk=pk)
    course = regrade.assignment.course
    context = {
        "regrade": regrade,
        "assignment": regrade.assignment,
        "can_manage": can_change(user, course),
        "page": page_of(request, results_of(user, regrade)),
    }
    return show(request, "regrade", course, context)


@require_POST
@signed_in
def undo(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    regrade = get_object_or_404(visible_regrades(user), pk=pk)
    with telling_refusals(request):
        count = undo_regrade(user, regrade)
        told = ngettext(
            "%(count)s earlier run was restored.", "%(count)s earlier runs were restored.", count
        )
        messages.success(request, told % {"count": count})
    return redirect("regrade", pk)
