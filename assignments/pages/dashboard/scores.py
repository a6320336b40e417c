from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from assignments.models import User
from assignments.pages.access import signed_in
from assignments.pages.course import course_frame, reviewed_course
from assignments.submissions.scores import course_scores


@require_safe
@signed_in
def scores(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    course = reviewed_course(user, pk)
    table = course_scores(user, course)
    rows = [
        (row.student, list(zip(table.assignments, row.standings, strict=True)))
        for row in table.rows
    ]
    context = {"assignments": table.assignments, "rows": rows}
    return render(request, "pages/course_scores.html", course_frame(user, course) | context)
