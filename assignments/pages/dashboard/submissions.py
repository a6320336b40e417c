from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from assignments.accounts.models import User
from assignments.dashboard.submissions import Newest, find_submissions, loaded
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
    found = find_submissions(user, course, enough=_rows_wanted(request), **form.cleaned_data)
    page = Paginator(found, SUBMISSIONS_PER_PAGE).get_page(request.GET.get("page"))
    context |= {"page": page, "submissions": loaded(page)}
    if isinstance(found, Newest):
        context["more_than"] = (len(found) - 1) // SUBMISSIONS_PER_PAGE * SUBMISSIONS_PER_PAGE
    return render(request, "dashboard/submissions.html", context)


def _rows_wanted(request: HttpRequest) -> int | None:
    """Up to the end of the page. A number below 1 means the last page, which needs them all."""
    try:
        number = int(request.GET.get("page", ""))
    except ValueError:
        number = 1
    return number * SUBMISSIONS_PER_PAGE if number > 0 else None
