from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from assignments.accounts.models import User
from assignments.courses.history import events_of, kinds_of
from assignments.pages.access import signed_in
from assignments.pages.course import course_frame, reviewed_course
from assignments.pages.regrading.responses import page_of, show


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
    return show(request, "audit", course, course_frame(user, course) | context)
