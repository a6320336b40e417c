from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from assignments.accounts.models import User
from assignments.courses.models import Enrolment
from assignments.dashboard.grid import grid_rows
from assignments.dashboard.search import find_students
from assignments.pages.access import signed_in
from assignments.pages.courses.frame import course_frame, reviewed_course
from assignments.pages.dashboard.cells import cell_of
from assignments.pages.dashboard.forms import StudentFilter

STUDENTS_PER_PAGE = 25


@require_safe
@signed_in
def scores(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    course = reviewed_course(user, pk)
    form = StudentFilter(request.GET, user, course)
    valid = form.is_valid()
    found = find_students(user, course, **form.cleaned_data) if valid else Enrolment.objects.none()
    page = Paginator(found, STUDENTS_PER_PAGE).get_page(request.GET.get("page"))
    rows = grid_rows(user, course, page)
    context = course_frame(user, course) | {
        "form": form,
        "page": page,
        "assignments": [assignment for assignment, _ in rows[0].cells] if rows else [],
        "rows": [
            (row.enrolment, [cell_of(a, row.enrolment.user_id, each) for a, each in row.cells])
            for row in rows
        ],
    }
    return render(request, "dashboard/scores.html", context, status=200 if valid else 400)
