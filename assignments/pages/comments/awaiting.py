from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from assignments.accounts.models import User
from assignments.comments.awaiting import awaiting_comments, piles_to_mark
from assignments.pages.access import signed_in
from assignments.pages.courses.frame import course_frame, reviewed_course
from assignments.pages.pagination import page_of


@require_safe
@signed_in
def awaiting(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    course = reviewed_course(user, pk)
    context = {
        "page": page_of(request, awaiting_comments(user, course)),
        "piles": piles_to_mark(user, course),
    }
    with timezone.override(course.zone):
        return render(request, "comments/awaiting.html", course_frame(user, course) | context)
