from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from assignments.accounts.models import User
from assignments.courses.models import Enrolment
from assignments.courses.ordering import ByName
from assignments.dashboard.grid import grid_of
from assignments.dashboard.search import find_students
from assignments.pages.access import signed_in
from assignments.pages.courses.frame import course_frame, reviewed_course
from assignments.pages.dashboard.cells import cells_of
from assignments.pages.dashboard.forms import StudentFilter

STUDENTS_PER_PAGE = 25


@require_safe
@signed_in
def scores(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    course = reviewed_course(user, pk)
    form = StudentFilter(request.GET, user, course)
    valid = form.is_valid()
    found = find_students(user, course, **form.cleaned_data) if valid else Enrolment.objects.none()
    page = Paginator(ByName(found), STUDENTS_PER_PAGE).get_page(request.GET.get("page"))
    grid = grid_of(user, course, page)
    scheme, rows = grid.scheme, grid.rows
    assignments = [assignment for assignment, _ in rows[0].cells] if rows else []
    context = course_frame(user, course) | {
        "form": form,
        "page": page,
        "assignments": assignments,
        "points": [(a, scheme.points_of(a) if a in scheme.released else None) for a in assignments],
        "scheme": scheme,
        "plain_sum": scheme.scale.out_of is None,
        "so_far": not all(row.total.all_due for row in rows),
        "rows": [(row, cells_of(row.enrolment.user_id, row.cells)) for row in rows],
    }
    return render(request, "dashboard/scores.html", context, status=200 if valid else 400)
