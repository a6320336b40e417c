"""How the class is doing on one assignment."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from assignments.accounts.models import User
from assignments.courses.permissions import require_staff
from assignments.dashboard.findings import commonest_findings
from assignments.dashboard.scope import enrolled
from assignments.pages.access import signed_in
from assignments.pages.dashboard.panels import attention_panel, spread_panel
from assignments.publishing.permissions import visible_of_any_kind

# Up to so many students, the three panels together are as quick as one of a class of 3,000.
SMALL_CLASS = 500


@require_safe
@signed_in
def results(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    assignment = get_object_or_404(visible_of_any_kind(user), pk=pk)
    course = assignment.course
    require_staff(user, course)
    # A query is a pager's, or that of the link for a browser without JavaScript.
    if not request.GET and enrolled(course).count() > SMALL_CLASS:
        frame = {"assignment": assignment, "course": course, "in_pieces": True}
        return render(request, "dashboard/assignment.html", frame)
    context = spread_panel(user, assignment) | attention_panel(request, user, course, [assignment])
    context["findings"] = commonest_findings(user, course, [assignment])
    return render(request, "dashboard/assignment.html", context)


@require_safe
@signed_in
def spread(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    assignment = get_object_or_404(visible_of_any_kind(user), pk=pk)
    return render(request, "dashboard/spread.html", spread_panel(user, assignment))


@require_safe
@signed_in
def findings(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    assignment = get_object_or_404(visible_of_any_kind(user), pk=pk)
    found = commonest_findings(user, assignment.course, [assignment])
    context = {"assignment": assignment, "course": assignment.course, "findings": found}
    return render(request, "dashboard/findings.html", context)


@require_safe
@signed_in
def attention(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    assignment = get_object_or_404(visible_of_any_kind(user), pk=pk)
    context = attention_panel(request, user, assignment.course, [assignment])
    return render(request, "dashboard/attention.html", context | {"assignment": assignment})
