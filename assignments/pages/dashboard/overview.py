"""The overview is a frame; each costly panel is a request of its own."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from assignments.accounts.models import User
from assignments.dashboard.findings import commonest_findings
from assignments.dashboard.headline import headline_of
from assignments.dashboard.scope import current_assignments
from assignments.grading.status import queue_status
from assignments.pages.access import signed_in
from assignments.pages.courses.frame import course_frame, reviewed_course
from assignments.pages.dashboard.panels import attention_panel


@require_safe
@signed_in
def overview(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    course = reviewed_course(user, pk)
    context = {
        "headline": headline_of(user, course),
        "current": current_assignments(user, course),
        "assignments": course.assignments.marked(),
    }
    return render(request, "dashboard/overview.html", course_frame(user, course) | context)


@require_safe
@signed_in
def findings(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    course = reviewed_course(user, pk)
    found = commonest_findings(user, course, current_assignments(user, course))
    return render(request, "dashboard/findings.html", {"course": course, "findings": found})


@require_safe
@signed_in
def attention(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    course = reviewed_course(user, pk)
    context = attention_panel(request, user, course, current_assignments(user, course))
    return render(request, "dashboard/attention.html", context)


@require_safe
@signed_in
def queue(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    course = reviewed_course(user, pk)
    status = queue_status(course)
    wait = None if status.oldest_wait is None else int(status.oldest_wait.total_seconds())
    context = {"course": course, "queue": status, "wait_seconds": wait}
    return render(request, "dashboard/queue.html", context)
