from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from assignments.accounts.models import User
from assignments.dashboard.submissions import find_submissions, loaded
from assignments.pages.access import signed_in
from assignments.pages.courses.frame import course_frame, reviewed_course
from assignments.pages.dashboard.forms import SubmissionFilter

SUBMISSIONS_PER_PAGE = 50


@require_safe
@signed_in
def submissions(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    course = reviewed_course(user, pk)
    form = SubmissionFilter(request.GET, course)
    context = course_frame(user, course) | {"form": form}
    if not form.is_valid():
        return render(request, "dashboard/submissions.html", context, status=400)
    found = find_submissions(user, course, **form.cleaned_data)
    page = Paginator(found, SUBMISSIONS_PER_PAGE).get_page(request.GET.get("page"))
    context |= {"page": page, "submissions": loaded(page)}
    return render(request, "dashboard/submissions.html", context)
