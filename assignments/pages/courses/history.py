from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from assignments.accounts.models import User
from assignments.courses.history import events_of, kinds_of
from assignments.pages.access import signed_in
from assignments.pages.courses.frame import course_frame, reviewed_course
from assignments.pages.pagination import page_of


@require_safe
@signed_in
def history(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    course = reviewed_course(user, pk)
    kinds = kinds_of(events_of(user, course))
    asked = request.GET.get("kind", "")
    kind = asked if asked in kinds else ""
    context = {
        "kinds": kinds,
        "kind": kind,
        "page": page_of(request, events_of(user, course, kind)),
    }
    with timezone.override(course.zone):
        return render(request, "courses/history.html", course_frame(user, course) | context)
