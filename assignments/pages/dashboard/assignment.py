"""How the class is doing on one assignment."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from assignments.accounts.models import User
from assignments.dashboard.findings import commonest_findings
from assignments.pages.access import signed_in
from assignments.pages.dashboard.panels import attention_panel, spread_panel
from assignments.publishing.permissions import visible_of_any_kind


@require_safe
@signed_in
def results(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    assignment = get_object_or_404(visible_of_any_kind(user), pk=pk)
    course = assignment.course
    context = spread_panel(user, assignment) | attention_panel(request, user, course, [assignment])
    context["findings"] = commonest_findings(user, course, [assignment])
    return render(request, "dashboard/assignment.html", context)


@require_safe
@signed_in
def spread(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    assignment = get_object_or_404(visible_of_any_kind(user), pk=pk)
    return render(request, "dashboard/spread.html", spread_panel(user, assignment))
