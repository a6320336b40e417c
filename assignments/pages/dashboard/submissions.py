from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from assignments import permissions
from assignments.models import User
from assignments.pages.access import signed_in
from assignments.pages.course import course_frame, reviewed_course
from assignments.pages.forms import SubmissionFilter

SUBMISSIONS_PER_PAGE = 50


@require_safe
@signed_in
def submissions(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    course = reviewed_course(user, pk)
    form = SubmissionFilter(request.GET)
    if not form.is_valid():
        raise Http404
    chosen = {f"{name}__pk": key for name, key in form.cleaned_data.items() if key is not None}
    found = permissions.visible_submissions(user).filter(assignment__course=course, **chosen)
    context = {
        "page": Paginator(found, SUBMISSIONS_PER_PAGE).get_page(request.GET.get("page")),
        "is_filtered": bool(chosen),
    }
    return render(request, "pages/course_submissions.html", course_frame(user, course) | context)
