"""The first page: every course's assignments, with the viewer's own scores."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from assignments import permissions
from assignments.models import User
from assignments.pages.access import signed_in
from assignments.submissions.scores import Standing, own_standings


@require_safe
@signed_in
def assignment_list(request: HttpRequest, user: User) -> HttpResponse:
    standings = own_standings(user)
    assignments = list(permissions.visible_assignments(user))
    sections = [
        {
            "course": course,
            "can_review": permissions.can_review(user, course),
            "can_manage": permissions.can_manage(user, course),
            "rows": [
                (assignment, standings.get(assignment.pk, Standing()))
                for assignment in assignments
                if assignment.course_id == course.pk
            ],
        }
        for course in permissions.visible_courses(user)
    ]
    return render(request, "pages/home.html", {"sections": sections})
